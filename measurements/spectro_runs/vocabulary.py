"""The keys on the sheet of a spectrophotometer run."""

from measurements.sheets.vocabulary import Section, SheetQuantity, Vocabulary
from metrology.tris.spectro_document import MOST_SAMPLES

ABSORBANCES = {
    "blank.a434": SheetQuantity("Blank 434", "A"),
    "blank.a578": SheetQuantity("Blank 578", "A"),
    "blank.a730": SheetQuantity("Blank 730", "A"),
    "a434": SheetQuantity("Dye 434", "A"),
    "a578": SheetQuantity("Dye 578", "A"),
    "a730": SheetQuantity("Dye 730", "A"),
    "second_addition.a434": SheetQuantity("More dye 434", "A"),
    "second_addition.a578": SheetQuantity("More dye 578", "A"),
    "second_addition.a730": SheetQuantity("More dye 730", "A"),
}
_CUVETTE_KEYS = {"name", "number", "temperature_c", *ABSORBANCES, "rejected"}

VOCABULARY = Vocabulary(
    quantities={"temperature_c": SheetQuantity("Temperature", "°C"), **ABSORBANCES},
    sections={"cuvettes": Section("cuvette", MOST_SAMPLES, _CUVETTE_KEYS)},
)
