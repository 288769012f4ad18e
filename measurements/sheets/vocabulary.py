"""The sections and keys that sheets are made of. A key means the same wherever it stands."""

from typing import NamedTuple

from metrology.scale import salinometer_document
from metrology.ssw.document import MOST_BOTTLES, MOST_SOLUTIONS, MOST_STOCKS
from metrology.tris.document import MOST_INGREDIENTS
from metrology.tris.spectro_document import MOST_SAMPLES, WAVELENGTHS


class SheetQuantity(NamedTuple):
    label: str
    unit: str = ""


class Section(NamedTuple):
    sample_kind: str
    most_rows: int
    keys: set[str]


AIR = {
    "air.temperature_c": SheetQuantity("Air", "°C"),
    "air.pressure_pa": SheetQuantity("Pressure", "Pa"),
    "air.humidity_percent": SheetQuantity("Humidity", "%"),
}

# A calibration of Standard Seawater
READINGS = "readings_2rt"
SALINOMETER = {
    "bath_start_c": SheetQuantity("Bath at start", "°C"),
    "standby_start": SheetQuantity("Standby at start"),
    "zero_start": SheetQuantity("Zero at start", "2·Rt"),
    "bath_end_c": SheetQuantity("Bath at end", "°C"),
    "standby_end": SheetQuantity("Standby at end"),
    "zero_end": SheetQuantity("Zero at end", "2·Rt"),
}
SCOOPED = {
    "scoop_full_g": SheetQuantity("Scoop full", "g"),
    "scoop_empty_g": SheetQuantity("Scoop emptied", "g"),
    "flask_with_kcl_g": SheetQuantity("Flask + KCl", "g"),
}
DILUTED = {
    "flask_empty_g": SheetQuantity("Flask empty", "g"),
    "flask_with_water_g": SheetQuantity("Flask + water", "g"),
}
REWEIGHING = {"reweighing.flask_full_g": SheetQuantity("Flask reweighed", "g")} | {
    f"reweighing.{key}": SheetQuantity(f"{label} at reweighing", unit) for key, (label, unit) in AIR.items()
}
_PLAN = {"target_g_kg": SheetQuantity("Target", "g/kg"), "headspace_cm3": SheetQuantity("Headspace", "cm³")}
_FLASK = _PLAN | AIR | SCOOPED | {"flask_full_g": SheetQuantity("Flask full", "g")} | REWEIGHING

# A salinometer run
LINEARITY = {
    "flask_empty_g": DILUTED["flask_empty_g"],
    "flask_with_standard_g": SheetQuantity("Flask + standard", "g"),
    "flask_full_g": _FLASK["flask_full_g"],
}

# A solution for a TRIS buffer
VESSEL = {"vessel_empty_g": SheetQuantity("Vessel empty", "g"), "vessel_full_g": SheetQuantity("Vessel full", "g")}
WEIGHING = {"empty_g": SheetQuantity("Without it", "g"), "full_g": SheetQuantity("With it", "g")}

# Harned cells
BATH = {"temperature_c": SheetQuantity("Temperature", "°C"), "pressure_pa": SheetQuantity("Air pressure", "Pa")}
BUBBLER = {"depth_m": SheetQuantity("Depth of H₂ outlet", "m"), "density_kg_m3": SheetQuantity("Density", "kg/m³")}
DILUTE_ACID = {"check_molality_mol_kg": SheetQuantity("HCl", "mol/kg"), "activity_coefficient": SheetQuantity("γ±")}
POTENTIAL = {"emf_v": SheetQuantity("Potential", "V"), "sd_uv": SheetQuantity("Standard deviation", "µV")}
SERIES = "series"

# A spectrophotometer's cell
ABSORBANCES = {
    f"{prefix}{key}": SheetQuantity(f"{label} {key[1:]}", "A")
    for prefix, label in (("blank.", "Blank"), ("", "Dye"), ("second_addition.", "More dye"))
    for key in WAVELENGTHS
}

QUANTITIES = {
    **SALINOMETER,
    **_PLAN,
    **AIR,
    **SCOOPED,
    **DILUTED,
    **_FLASK,
    READINGS: SheetQuantity("Reading", "2·Rt"),
    **LINEARITY,
    **VESSEL,
    **WEIGHING,
    **BATH,
    **BUBBLER,
    **DILUTE_ACID,
    **POTENTIAL,
    SERIES: SheetQuantity("Logged series"),
    **ABSORBANCES,
}
IDENTITY = {
    "name": "Name",
    "stock": "Stock",
    "batch": "Batch",
    "number": "Bottle",
    "nominal_c": "Set temperature",
    "electrode": "Electrode",
    "solution": "Solution",
    "time": "Time",
}
# The column of a `Sample` that keeps each key. No section has two keys that share one.
SAMPLE_COLUMNS = {
    "name": "name",
    "electrode": "name",
    "stock": "stock",
    "solution": "stock",
    "time": "stock",
    "nominal_c": "nominal_c",
}
PRESET = (*IDENTITY, *_PLAN, *BUBBLER, *DILUTE_ACID)  # filled in beforehand, so a row with nothing else is unused

# Of the run as a whole: each with the grid, at the start or the end of the sheet, that it stands in.
CONDITIONS = {
    key: "end" if key == "vessel_full_g" or "_end" in key else "start" for key in (*SALINOMETER, *AIR, *VESSEL)
}
SECTIONS = {
    "stocks": Section("stock", MOST_STOCKS, {"name", *_FLASK}),
    "solutions": Section("solution", MOST_SOLUTIONS, {"name", *_FLASK, *DILUTED, "stock", "rejected", READINGS}),
    "bottles": Section("bottle", MOST_BOTTLES, {"batch", "number", "rejected", READINGS}),
    "ingredients": Section("ingredient", MOST_INGREDIENTS, {"name", *WEIGHING}),
    "baths": Section("bath", 40, {"nominal_c", *BATH, *BUBBLER, *DILUTE_ACID}),
    "cells": Section(
        "cell", 600, {"nominal_c", "electrode", "solution", "number", *POTENTIAL, SERIES, "pressure_pa", "rejected"}
    ),
    "waters": Section("water", salinometer_document.MOST_SAMPLES, {"name", "time", *LINEARITY, "rejected", READINGS}),
    "cuvettes": Section("cuvette", MOST_SAMPLES, {"name", "number", "temperature_c", *ABSORBANCES, "rejected"}),
}
SECTION_OF = {section.sample_kind: name for name, section in SECTIONS.items()}
