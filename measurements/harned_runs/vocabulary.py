"""The keys on the sheet of a Harned run."""

from measurements.sheets.vocabulary import Section, SheetQuantity, Vocabulary

_MOST_BATHS = 40
_MOST_CELLS = 600

BATH = {
    "temperature_c": SheetQuantity("Temperature", "°C"),
    "pressure_pa": SheetQuantity("Air pressure", "Pa"),
}
BUBBLER = {
    "depth_m": SheetQuantity("Depth of H₂ outlet", "m"),
    "density_kg_m3": SheetQuantity("Density", "kg/m³"),
}
# The acid in the cells of an electrode check.
DILUTE_ACID = {
    "check_molality_mol_kg": SheetQuantity("HCl", "mol/kg"),
    "activity_coefficient": SheetQuantity("γ±"),
}
POTENTIAL = {
    "emf_v": SheetQuantity("Potential", "V"),
    "sd_uv": SheetQuantity("Standard deviation", "µV"),
}
# A row holds the id of a logged series under this key, in place of a potential.
SERIES = "series"
# The keys that say what a cell holds, by the step of its run.
CONTENT_KEYS = {"electrodes": [], "acid_series": ["solution"], "buffer": ["number"]}

_CELL_KEYS = {"nominal_c", "electrode", "solution", "number", *POTENTIAL, SERIES, "pressure_pa", "rejected"}

VOCABULARY = Vocabulary(
    quantities={**BATH, **BUBBLER, **DILUTE_ACID, **POTENTIAL, SERIES: SheetQuantity("Logged series")},
    sections={
        "baths": Section("bath", _MOST_BATHS, {"nominal_c", *BATH, *BUBBLER, *DILUTE_ACID}),
        "cells": Section("cell", _MOST_CELLS, _CELL_KEYS),
    },
    settings=(*BUBBLER, *DILUTE_ACID),
)
