"""The keys on the sheet of a salinometer run."""

from measurements.sheets.vocabulary import READING, READINGS, Section, SheetQuantity, Vocabulary
from metrology.scale.salinometer_document import MOST_SAMPLES

# The weighings that make a sample from the standard, in a linearity check.
LINEARITY = {
    "flask_empty_g": SheetQuantity("Flask empty", "g"),
    "flask_with_standard_g": SheetQuantity("Flask + standard", "g"),
    "flask_full_g": SheetQuantity("Flask full", "g"),
}

VOCABULARY = Vocabulary(
    quantities={
        "standby_start": SheetQuantity("Standby at start"),
        "zero_start": SheetQuantity("Zero at start", "2·Rt"),
        "standby_end": SheetQuantity("Standby at end"),
        "zero_end": SheetQuantity("Zero at end", "2·Rt"),
        "flask_empty_g": LINEARITY["flask_empty_g"],
        "flask_full_g": LINEARITY["flask_full_g"],
        READINGS: READING,
        "flask_with_standard_g": LINEARITY["flask_with_standard_g"],
    },
    sections={"waters": Section("water", MOST_SAMPLES, {"name", "time", *LINEARITY, "rejected", READINGS})},
    conditions={"standby_start": "start", "zero_start": "start", "standby_end": "end", "zero_end": "end"},
)
