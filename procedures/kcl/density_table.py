"""A batch's measured densities beside TEOS-10."""

from batches.models import Batch
from laboratory.toolkit.numbers import show
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.budget import COVERAGE_FACTOR
from metrology.rounding import round_statement, signed
from metrology.salinity import salinity_from_k15
from metrology.scale import pss78
from uncertainty.models import Density

_NOTE = (
    "In kg/m³, at atmospheric pressure. These are not certified. TEOS-10 is taken at the batch's Reference Salinity; "
    "silicate dissolved from the glass can make the water denser than that."
)


def density_table(batch: Batch, k15: float) -> PlainTable:
    """The batch's measured densities in kg/m³, beside those that TEOS-10 gives for seawater of this K₁₅."""
    rows = [_density_row(density, k15) for density in batch.densities.filter(void_reason="")]
    return PlainTable("Densities", ["Measured", "°C", "Density", "U (k = 2)", "TEOS-10", "Difference"], rows, _NOTE)


def _density_row(density: Density, k15: float) -> list[str | NumberCell]:
    temperature_c = float(density.temperature_c)
    measured_kg_m3 = float(density.value)
    expanded_u = COVERAGE_FACTOR * float(density.u)
    teos10_kg_m3 = float(pss78.density_kg_m3(salinity_from_k15(k15), temperature_c))
    difference_kg_m3 = measured_kg_m3 - teos10_kg_m3

    stated = round_statement(measured_kg_m3, expanded_u)
    decimals = len(stated.value.partition(".")[2])
    when_and_how = str(density.measured_date)
    if density.method:
        when_and_how += f", {density.method}"
    return [
        when_and_how,
        NumberCell(temperature_c, show(density.temperature_c)),
        NumberCell(measured_kg_m3, show(stated.value)),
        NumberCell(expanded_u, show(stated.expanded_u)),
        NumberCell(teos10_kg_m3, show(teos10_kg_m3, decimals)),
        NumberCell(difference_kg_m3, signed(difference_kg_m3, decimals)),
    ]
