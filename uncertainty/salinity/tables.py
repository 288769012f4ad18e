"""The salinity scale as tables: a conversion's result, and the oceanographic tables that the 1979 panel asked for."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages.values import NOTHING
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.documents import ResultData
from metrology.rounding import significant
from metrology.salinity import REFERENCE_TEMPERATURE_C, ipts68
from metrology.scale import pss78

SHOWN_ROWS = 200
Rows = list[list[str | NumberCell]]
OUTPUTS = {
    "practical_salinity": ("Practical Salinity", 5),
    "conductivity_ms_cm": ("Conductivity, mS/cm", 5),
    "conductivity_s_m": ("Conductivity, S/m", 6),
    "ratio": ("R", 7),
    "salinometer_ratio": ("Rt", 7),
    "double_ratio": ("2·Rt", 6),
    "k15": ("K₁₅", 7),
    "reference_salinity_g_kg": ("Reference Salinity, g/kg", 5),
    "chlorinity_g_kg": ("Chlorinity, g/kg", 4),
    "density_teos10_kg_m3": ("Density by TEOS-10, kg/m³", 4),
    "density_eos80_kg_m3": ("Density by EOS-80, kg/m³", 4),
    "secant_bulk_modulus_bar": ("Secant bulk modulus, bar", 2),
}
_IN_A_LIST = ("practical_salinity", "conductivity_ms_cm", "salinometer_ratio", "density_teos10_kg_m3")
_NOTE = "Chlorinity is for information only. Density by TEOS-10 is that of seawater of the reference composition."


def _figure(value: float | None, decimals: int | None) -> NumberCell:
    return NumberCell(
        value, NOTHING if value is None else significant(value) if decimals is None else show(value, decimals)
    )


def result_table(result: ResultData, *, most: int | None = None, given: Sequence[dict[str, str]] = ()) -> PlainTable:
    """With `most`, only so many rows and the main columns. `given` is what each row was typed as."""
    us = result["uncertainties"] or {}
    if not isinstance(result["practical_salinity"], list):
        rows: Rows = [
            [label, _figure(result[key], decimals), *([_figure(us[key], None)] if us else ())]
            for key, (label, decimals) in OUTPUTS.items()
        ]
        return PlainTable("Salinity", ["Quantity", "Value", *["Standard uncertainty"] * bool(us)], rows, _NOTE)
    columns: list[tuple[str, list[float | None], int | None]] = []
    for key in _IN_A_LIST if most else OUTPUTS:
        columns.append((OUTPUTS[key][0], result[key], OUTPUTS[key][1]))
        columns += [(f"u of {OUTPUTS[key][0]}", us[key], None)] if us and (not most or key == _IN_A_LIST[0]) else []
    count, typed = len(result["practical_salinity"]), list(given[0]) if given else []
    rows = [
        [str(place + 1), *(given[place].values() if given else ())]
        # Printing every digit of a long table would take longer than computing it.
        + [
            _figure(values[place], decimals) if most else NumberCell(values[place], "")
            for _, values, decimals in columns
        ]
        + ["Extension" * result["is_extension"][place]]
        for place in range(min(count, most or count))
    ]
    note = f"The first {most} of {count} rows. " if most and count > most else ""
    return PlainTable("Salinity", ["Row", *typed, *(label for label, *_ in columns), "Remark"], rows, note + _NOTE)


def run_table(result: ResultData) -> PlainTable:
    keys = ("ratio", "corrected_ratio", "practical_salinity", "u", "salinity_by_constant")
    headings = ["Bottle", "Rt as read", "Corrected Rt", "Practical Salinity", "u", "By the last opening standard alone"]
    rows: Rows = [
        [each["name"], *(_figure(each.get(key), 6) for key in keys), each.get("turn", ""), each["rejected"] or ""]
        for each in result["samples"]
    ]
    return PlainTable("Salinities", [*headings, "Standard", "Rejected"], rows)


def steps(first: Decimal, last: Decimal, step: Decimal) -> list[Decimal]:
    """The multiples of `step` that cover the range."""
    return [count * step for count in range(int(first // step), int(last // step) + 1 + bool(last % step))]


def salinity_table(first: Decimal, last: Decimal, step: Decimal) -> PlainTable:
    """As the printed tables have it: a row holds ten steps of R₁₅."""
    starts = steps(first, last - last % (10 * step), (10 * step).normalize())
    ratios = np.array([[float(start + place * step) for place in range(10)] for start in starts])
    found = pss78.from_rt(ratios, REFERENCE_TEMPERATURE_C).tolist()
    rows: Rows = [[show(start), *(_figure(each, 4) for each in row)] for start, row in zip(starts, found, strict=True)]
    note = "Add the column's heading to the row's R₁₅. PSS-78 is defined from 2 to 42, and is extended outside that."
    return PlainTable(
        "Practical Salinity against R₁₅", ["R₁₅", *(show(place * step) for place in range(10))], rows, note
    )


def delta_table(ratios: Sequence[Decimal], temperatures_c: Sequence[int], scale: str) -> PlainTable:
    rt = np.array(ratios, dtype=float)[:, None]
    t = np.array(temperatures_c) / (ipts68(1) if scale == "IPTS-68" else 1)
    found = (1e5 * (pss78.rt_of(pss78.from_rt(rt, t)) - rt)).tolist()
    rows: Rows = [[show(ratio), *(_figure(each, 1) for each in row)] for ratio, row in zip(ratios, found, strict=True)]
    note = f"Δ₁₅ = R₁₅ − Rt, in units of 10⁻⁵. Temperatures are on {scale}."
    return PlainTable("Δ₁₅ against Rt and temperature", ["Rt", *(f"{each} °C" for each in temperatures_c)], rows, note)
