"""A KCl lot's impurities: the rows as stored, and the bounds that they give."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from django.core.exceptions import ValidationError

from laboratory.fields import to_number
from laboratory.toolkit.numbers import plain
from metrology.ssw.impurities import IONS, Ion, impurity_bound

Impurity: TypeAlias = dict[str, str]
MOST_IMPURITIES = 40
NUMBER_RANGES = {
    "assay_ppm": (0, 10_000),
    "measured_ppm": (0, 10_000),
    "conductance_s_cm2_mol": (1, 1000),
    "molar_mass_g_mol": (1, 1000),
}


class Bounds(NamedTuple):
    from_assay: float | None
    with_measured: float | None


def clean_impurities(rows: Sequence[Mapping[str, Any]]) -> list[Impurity]:
    """Rows with their numbers as text. A row that gives no content is dropped."""
    if len(rows) > MOST_IMPURITIES:
        raise ValidationError({"impurities": f"List at most {MOST_IMPURITIES} ions."})
    cleaned: list[Impurity] = []
    errors = []
    for row in rows:
        ion = str(row.get("ion") or "").strip().lower().replace("sulfate", "sulphate")
        impurity = {"ion": ion}
        for key, (low, high) in NUMBER_RANGES.items():
            try:
                number = to_number(_without_less_than(row.get(key)))
            except ValidationError as error:
                errors.append(f"{ion.capitalize()}: {error.message}")
                continue
            if number is not None:
                impurity[key] = plain(number)
                if not low <= number <= high:
                    errors.append(f"{ion.capitalize()}: {plain(number)} is outside {low} to {high}.")
        if "assay_ppm" in impurity or "measured_ppm" in impurity:
            errors += _naming_errors(impurity, cleaned)
            cleaned.append(impurity)
    if errors:
        raise ValidationError({"impurities": errors})
    return cleaned


def _without_less_than(typed: Any) -> Any:
    """An assay gives limits such as <5, and the bound takes each at its limit."""
    return typed.strip().lstrip("<≤") if isinstance(typed, str) else typed


def _naming_errors(impurity: Impurity, earlier: list[Impurity]) -> Iterator[str]:
    ion = impurity["ion"]
    if not 0 < len(ion) <= 40:
        yield "Each row needs the name of its ion, of at most 40 characters."
    elif any(other["ion"] == ion for other in earlier):
        yield f"{ion.capitalize()} is listed twice."
    elif ion not in IONS and not {"conductance_s_cm2_mol", "molar_mass_g_mol"} <= impurity.keys():
        yield f"{ion.capitalize()} is not in the published table, so give its conductance and molar mass."


def ion_of(impurity: Impurity) -> Ion:
    published = IONS[impurity["ion"]]._asdict() if impurity["ion"] in IONS else {}
    return Ion(**{key: float(impurity.get(key) or published[key]) for key in Ion._fields})


def bounds(impurities: Sequence[Impurity]) -> Bounds:
    def bound(*keys: str) -> float | None:
        if not any(keys[0] in row for row in impurities):
            return None
        contents = [(ion_of(row), next((row[key] for key in keys if key in row), "0")) for row in impurities]
        return impurity_bound([(ion, float(ppm)) for ion, ppm in contents])

    return Bounds(bound("assay_ppm"), bound("measured_ppm", "assay_ppm"))
