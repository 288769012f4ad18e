"""The keys on the sheet of a calibration run."""

from measurements.sheets.vocabulary import AIR, READING, READINGS, Section, SheetQuantity, Vocabulary
from metrology.ssw.document import MOST_BOTTLES, MOST_SOLUTIONS, MOST_STOCKS

_SALINOMETER = {
    "bath_start_c": SheetQuantity("Bath at start", "°C"),
    "standby_start": SheetQuantity("Standby at start"),
    "zero_start": SheetQuantity("Zero at start", "2·Rt"),
    "bath_end_c": SheetQuantity("Bath at end", "°C"),
    "standby_end": SheetQuantity("Standby at end"),
    "zero_end": SheetQuantity("Zero at end", "2·Rt"),
}
PLAN = {
    "target_g_kg": SheetQuantity("Target", "g/kg"),
    "headspace_cm3": SheetQuantity("Headspace", "cm³"),
}
# The weighings of a flask into which KCl is weighed.
SCOOPED = {
    "scoop_full_g": SheetQuantity("Scoop full", "g"),
    "scoop_empty_g": SheetQuantity("Scoop emptied", "g"),
    "flask_with_kcl_g": SheetQuantity("Flask + KCl", "g"),
}
# The weighings of a flask in which a stock is diluted.
DILUTED = {
    "flask_empty_g": SheetQuantity("Flask empty", "g"),
    "flask_with_water_g": SheetQuantity("Flask + water", "g"),
}
REWEIGHING = {
    "reweighing.flask_full_g": SheetQuantity("Flask reweighed", "g"),
    "reweighing.air.temperature_c": SheetQuantity("Air at reweighing", "°C"),
    "reweighing.air.pressure_pa": SheetQuantity("Pressure at reweighing", "Pa"),
    "reweighing.air.humidity_percent": SheetQuantity("Humidity at reweighing", "%"),
}
_STOCK_KEYS = {"name", *PLAN, *AIR, *SCOOPED, "flask_full_g", *REWEIGHING}
_SOLUTION_KEYS = {*_STOCK_KEYS, *DILUTED, "stock", "rejected", READINGS}


def _grid_of_flask(key: str) -> str:
    """A flask has a row in three grids of the page."""
    if key.startswith("reweighing"):
        return "reweighing"
    if key.startswith((READINGS, "rejected")):
        return "readings"
    return "weighings"


VOCABULARY = Vocabulary(
    quantities={
        **_SALINOMETER,
        **PLAN,
        **AIR,
        **SCOOPED,
        **DILUTED,
        "flask_full_g": SheetQuantity("Flask full", "g"),
        **REWEIGHING,
        READINGS: READING,
    },
    sections={
        "stocks": Section("stock", MOST_STOCKS, _STOCK_KEYS, _grid_of_flask),
        "solutions": Section("solution", MOST_SOLUTIONS, _SOLUTION_KEYS, _grid_of_flask),
        "bottles": Section("bottle", MOST_BOTTLES, {"batch", "number", "rejected", READINGS}),
    },
    conditions={
        "bath_start_c": "start",
        "standby_start": "start",
        "zero_start": "start",
        "bath_end_c": "end",
        "standby_end": "end",
        "zero_end": "end",
    },
    settings=PLAN,
)
