"""The shapes of the rows of a Harned run's sheet. Each value may still be missing while the sheet is typed."""

from typing import Annotated, NamedTuple

from measurements.sheets.cells import Row
from metrology.documents import Part, Reason, Whole
from metrology.harned import document
from metrology.harned.cell import Potential
from metrology.tris.literature import Temperature
from metrology.weighing import Pressure


class BathRow(Part):
    nominal_c: str
    temperature_c: Temperature | None = None
    pressure_pa: Pressure | None = None
    depth_m: document.Depth | None = None
    density_kg_m3: document.Density | None = None
    check_molality_mol_kg: document.Acid | None = None
    activity_coefficient: document.ActivityCoefficient | None = None


class CellRow(Part):
    nominal_c: str
    electrode: str | None = None
    solution: str | None = None
    number: Annotated[Whole, document.BOTTLE_NUMBER] | None = None
    emf_v: document.AnyPotential | None = None
    sd_uv: document.Scatter | None = None
    series: Whole | None = None
    pressure_pa: Pressure | None = None
    rejected: Reason | None = None


class SoundCell(NamedTuple):
    """A cell's row that has no problem, with its typed or logged potential."""

    row: Row
    part: CellRow
    potential: Potential
