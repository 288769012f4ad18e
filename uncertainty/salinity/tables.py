"""The tables of a salinity conversion's result, and of a salinometer run's."""

from collections.abc import Sequence

from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages.values import NOTHING
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.documents import ResultData
from metrology.rounding import significant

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
