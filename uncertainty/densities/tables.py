"""A batch's measured densities beside TEOS-10."""

from batches.models import Batch
from laboratory.toolkit.numbers import show
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.budget import COVERAGE_FACTOR
from metrology.rounding import signed, statement
from metrology.salinity import salinity_from_k15
from metrology.scale import pss78

_NOTE = (
    "In kg/m³, at atmospheric pressure. These are not certified. TEOS-10 is taken at the batch's Reference Salinity; "
    "silicate dissolved from the glass can make the water denser than that."
)


def density_table(batch: Batch, k15: float) -> PlainTable:
    rows: list[list[str | NumberCell]] = []
    for each in batch.densities.filter(void_reason=""):
        value, expanded_u = float(each.value), COVERAGE_FACTOR * float(each.u)
        expected = float(pss78.density_kg_m3(salinity_from_k15(k15), float(each.temperature_c)))
        stated = statement(value, expanded_u)
        decimals = len(stated["value"].partition(".")[2])
        rows.append(
            [
                ", ".join(filter(None, [str(each.measured_date), each.method])),
                NumberCell(float(each.temperature_c), show(each.temperature_c)),
                NumberCell(value, show(stated["value"])),
                NumberCell(expanded_u, show(stated["expanded_u"])),
                NumberCell(expected, show(expected, decimals)),
                NumberCell(value - expected, signed(value - expected, decimals)),
            ]
        )
    return PlainTable("Densities", ["Measured", "°C", "Density", "U (k = 2)", "TEOS-10", "Difference"], rows, _NOTE)
