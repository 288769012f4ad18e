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


class ImpurityBounds(NamedTuple):
    """Bounds on the relative effect of impurities on conductivity. Each is None if the lot has no such contents."""

    from_assay: float | None
    with_measured: float | None


def clean_impurities(rows: Sequence[Mapping[str, Any]]) -> list[Impurity]:
    """The rows as they are stored, with their numbers as text. A row that gives no content is dropped."""
    if len(rows) > MOST_IMPURITIES:
        raise ValidationError({"impurities": f"List at most {MOST_IMPURITIES} ions."})
    cleaned: list[Impurity] = []
    errors = []
    for row in rows:
        impurity, number_errors = _read_row(row)
        errors += number_errors
        if "assay_ppm" in impurity or "measured_ppm" in impurity:
            errors += _naming_errors(impurity, cleaned)
            cleaned.append(impurity)
    if errors:
        raise ValidationError({"impurities": errors})
    return cleaned


def _read_row(row: Mapping[str, Any]) -> tuple[Impurity, list[str]]:
    """One row as it is stored, and what is wrong with its numbers."""
    ion = str(row.get("ion") or "").strip().lower().replace("sulfate", "sulphate")
    impurity = {"ion": ion}
    errors = []
    for key, (low, high) in NUMBER_RANGES.items():
        try:
            number = to_number(_without_less_than(row.get(key)))
        except ValidationError as error:
            errors.append(f"{ion.capitalize()}: {error.message}")
            continue
        if number is None:
            continue
        impurity[key] = plain(number)
        if not low <= number <= high:
            errors.append(f"{ion.capitalize()}: {plain(number)} is outside {low} to {high}.")
    return impurity, errors


def _without_less_than(typed: Any) -> Any:
    """An assay gives limits such as <5, and the bound takes each at its limit."""
    if isinstance(typed, str):
        return typed.strip().lstrip("<≤")
    return typed


def _naming_errors(impurity: Impurity, earlier: list[Impurity]) -> Iterator[str]:
    ion = impurity["ion"]
    if not 0 < len(ion) <= 40:
        yield "Each row needs the name of its ion, of at most 40 characters."
    elif any(other["ion"] == ion for other in earlier):
        yield f"{ion.capitalize()} is listed twice."
    elif ion not in IONS and not {"conductance_s_cm2_mol", "molar_mass_g_mol"} <= impurity.keys():
        yield f"{ion.capitalize()} is not in the published table, so give its conductance and molar mass."


def ion_of(impurity: Impurity) -> Ion:
    """The constants of a row's ion: those that the row gives, and otherwise the published ones."""
    constants = {}
    for key in Ion._fields:
        if impurity.get(key):
            constants[key] = float(impurity[key])
        else:
            constants[key] = float(getattr(IONS[impurity["ion"]], key))
    return Ion(**constants)


def _bound(impurities: Sequence[Impurity], key: str) -> float | None:
    """The bound from the contents under this key. A row that lacks it counts with its assay, or with nothing."""
    if not any(key in row for row in impurities):
        return None
    contents = []
    for row in impurities:
        assay_ppm = row.get("assay_ppm", "0")
        contents.append((ion_of(row), float(row.get(key, assay_ppm))))
    return impurity_bound(contents)


def bounds(impurities: Sequence[Impurity]) -> ImpurityBounds:
    """The bound from the maker's assay alone, and the bound with measured contents in its place where there are any."""
    return ImpurityBounds(_bound(impurities, "assay_ppm"), _bound(impurities, "measured_ppm"))
