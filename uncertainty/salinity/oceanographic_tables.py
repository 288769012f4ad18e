"""The oceanographic tables that the 1979 panel asked for: salinity against R₁₅, and the correction of Rt to R₁₅."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from laboratory.toolkit.numbers import show
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.salinity import REFERENCE_TEMPERATURE_C, ipts68
from metrology.scale import pss78

STEPS_IN_A_ROW = 10
_MOST_TEMPERATURES_IN_A_TABLE = 10


def multiples_covering(first: Decimal, last: Decimal, step: Decimal) -> list[Decimal]:
    """The multiples of `step` from `first` to `last`, with both ends rounded outwards.

    >>> [str(number) for number in multiples_covering(Decimal("0.95"), Decimal("1.02"), Decimal("0.1"))]
    ['0.9', '1.0', '1.1']
    """
    lowest = int(first // step)
    highest = int(last // step)
    if last % step:
        highest += 1
    return [count * step for count in range(lowest, highest + 1)]


def salinity_table(first: Decimal, last: Decimal, step: Decimal) -> PlainTable:
    """Practical Salinity for R₁₅ from `first` to `last`. As in the printed tables, a row holds ten steps."""
    row_step = (STEPS_IN_A_ROW * step).normalize()
    row_starts = multiples_covering(first, last - last % row_step, row_step)
    offsets = [place * step for place in range(STEPS_IN_A_ROW)]
    ratios = np.array([[float(start + offset) for offset in offsets] for start in row_starts])
    salinities = pss78.from_rt(ratios, REFERENCE_TEMPERATURE_C).tolist()
    return PlainTable(
        "Practical Salinity against R₁₅",
        ["R₁₅", *(show(offset) for offset in offsets)],
        _rows(row_starts, salinities, decimals=4),
        "Add the column's heading to the row's R₁₅. PSS-78 is defined from 2 to 42, and is extended outside that.",
    )


def delta_table(first: Decimal, last: Decimal, temperatures_c: Sequence[int], scale: str) -> PlainTable:
    """Δ₁₅ = R₁₅ − Rt in units of 10⁻⁵, for Rt from `first` to `last`. The temperatures are on `scale`."""
    step = Decimal("0.001")
    if last - first > Decimal("0.1"):
        step = Decimal("0.01")
    ratios = multiples_covering(first, last, step)

    its90_c = np.array(temperatures_c, dtype=float)
    if scale == "IPTS-68":
        its90_c /= ipts68(1)
    rt = np.array(ratios, dtype=float)[:, np.newaxis]
    r15 = pss78.rt_of(pss78.from_rt(rt, its90_c))
    deltas = (1e5 * (r15 - rt)).tolist()
    return PlainTable(
        "Δ₁₅ against Rt and temperature",
        ["Rt", *(f"{temperature_c} °C" for temperature_c in temperatures_c)],
        _rows(ratios, deltas, decimals=1),
        f"Δ₁₅ = R₁₅ − Rt, in units of 10⁻⁵. Temperatures are on {scale}.",
    )


def delta_tables(first: Decimal, last: Decimal, temperatures_c: Sequence[int], scale: str) -> list[PlainTable]:
    """The table of Δ₁₅, cut into tables that are narrow enough for a page."""
    tables = []
    for start in range(0, len(temperatures_c), _MOST_TEMPERATURES_IN_A_TABLE):
        columns_c = temperatures_c[start : start + _MOST_TEMPERATURES_IN_A_TABLE]
        tables.append(delta_table(first, last, columns_c, scale))
    return tables


def _rows(ratios: list[Decimal], numbers: list[list[float]], decimals: int) -> list[list[str | NumberCell]]:
    rows: list[list[str | NumberCell]] = []
    for ratio, row in zip(ratios, numbers, strict=True):
        cells = [NumberCell(number, show(number, decimals)) for number in row]
        rows.append([show(ratio), *cells])
    return rows
