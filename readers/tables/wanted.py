"""The columns that a grid wants, and which column of a table gives each of them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from readers.source import key_of
from readers.tables.headings import Heading, heading_of
from readers.tables.units import is_unit

Part = Literal["", "value", "u", "expanded_u", "k", "dof", "bottle", "participant", "batch", "order", "unit"]

# The keys of the headings that each part of a result usually has, whatever the grid calls it.
_USUAL_HEADINGS = {
    "value": "value values result results measuredvalue measuredvalues measurement reading x y wert messwert valeur",
    "u": "u uc ux uy ui stdunc stduncertainty standarduncertainty combinedstandarduncertainty standardunsicherheit",
    "expanded_u": "expandeduncertainty expandedu expunc uexp u95 erweitertemessunsicherheit",
    "k": "k coveragefactor kfactor",
    "dof": "dof df degreesoffreedom degreeoffreedom nu ν νeff veff nueff freiheitsgrade",
    "bottle": "bottle bottlenumber bottleno bottleid flasche flaschennummer flask ampoule vial flacon",
    "participant": "participant lab laboratory labcode labid nmi labor laboratoire",
    "batch": "batch batchnumber batchno batchcode lot charge",
    "unit": "unit units einheit",
    "order": "order position sequence seq orderofanalysis",
}
_UNCERTAINTIES = {"", "uncertainty", "unc", "uncert", "measurementuncertainty", "error", "err", "messunsicherheit"}
_REPEATS = {
    *("", "rep", "repl", "replicate", "replicates", "repeat", "repeats", "run", "r", "aliquot", "sample"),
    *("measurement", "measurements", "meas", "readings", "messung", "messwerte", "einzelwert", "einzelwerte"),
}
_DATES = {"date", "datum", "measured", "measurementdate", "dateofmeasurement", "datemeasured", "analysisdate"}


class Wanted(NamedTuple):
    """One column of a grid."""

    key: str
    names: Sequence[str]  # its label, and then other headings that a table may give it
    kind: Literal["text", "number", "date", "time"] = "text"  # a time may have its date
    unit: str | None = ""  # empty for a plain number; None if any unit will do
    part: Part = ""  # what it is in a result; this brings the usual headings, and the rules for u, U and k
    is_required: bool = False  # if no column gives it, and one could, that is asked
    repeats: Literal["", "rows", "columns"] = ""  # several values of a row become rows, or the keys KEY.0, KEY.1, …
    largest: float | None = None  # that a value can be; if that is 40, then 24.995 can only have decimals
    takes_limits: bool = False  # such as <0.02
    k: str = ""  # of an expanded uncertainty, if the grid has no column for it
    uncertainty_of: str = ""  # the key of its value, in a grid that has several

    @property
    def label(self) -> str:
        return self.names[0]


def with_part(wanted: Sequence[Wanted], part: Part) -> Wanted | None:
    """The column that is this part of a result; None if the grid has none, or one for each of several quantities."""
    columns = [column for column in wanted if column.part == part]
    if len(columns) != 1:
        return None
    return columns[0]


def quantities_among(wanted: Sequence[Wanted]) -> list[Wanted]:
    """The columns that take measured values, and not a bottle's number or an uncertainty."""
    numbers = [column for column in wanted if column.kind == "number" and not column.uncertainty_of]
    return [column for column in numbers if column.part in ("", "value")]


@lru_cache(maxsize=4096)
def _loosely(text: str) -> str:
    return key_of(unicodedata.normalize("NFKC", text))


def named_by(heading: Heading, wanted: Sequence[Wanted]) -> Wanted | None:
    """The wanted column that a heading names; None if it names none.

    >>> value = Wanted("value", ["K15"], "number", part="value", repeats="rows")
    >>> [named_by(heading_of(text), [value]) is value for text in ("k15", "Result (1)", "Rep 2", "Mean")]
    [True, True, True, False]
    """
    if not heading.text:
        return None
    return _by_own_name(heading, wanted) or _by_usual_heading(heading, wanted) or _as_a_repeat(heading, wanted)


def quantity_named(name: str, wanted: Sequence[Wanted]) -> Wanted | None:
    """The column of the quantity that a cell or a sheet names; None if it names none."""
    return _by_own_name(heading_of(name), quantities_among(wanted))


def is_usual_for_a_value(heading: Heading) -> bool:
    """Whether a heading such as "Result" or "Rep 2" is that of a value, whatever the quantity is."""
    any_value = Wanted("value", ["Value", "Concentration"], "number", part="value", repeats="rows")
    return named_by(heading, [any_value]) is not None


def is_usual_for_an_uncertainty(heading: Heading) -> bool:
    """Whether a heading such as "u" or "Uncertainty" is that of an uncertainty, whatever the quantity is."""
    return named_by(heading, [Wanted("u", ["u"], "number", part="u")]) is not None


def _by_own_name(heading: Heading, wanted: Sequence[Wanted]) -> Wanted | None:
    # The exact spelling is tried first, because only the case tells u from U.
    for normalise in (str, _loosely):
        for spelling in map(normalise, (heading.text, f"{heading.name}({heading.unit})", heading.name)):
            for column in wanted:
                if spelling and spelling in map(normalise, column.names):
                    return column
    return None


def is_uncertainty_of_unknown_kind(heading: Heading) -> bool:
    """Whether a heading such as "Uncertainty" or "±" names an uncertainty, and not whether it is u or U."""
    key = key_of(heading.name)
    return key in _UNCERTAINTIES and (bool(key) or "±" in heading.name or "+/-" in heading.name)


def _by_usual_heading(heading: Heading, wanted: Sequence[Wanted]) -> Wanted | None:
    key = _loosely(heading.name.partition("±")[0])
    for column in wanted:
        if column.part and key in _USUAL_HEADINGS[column.part].split() and with_part(wanted, column.part):
            return column
    numbers = [column for column in wanted if column.kind == "number"]
    alike = [column for column in numbers if key and key == _loosely(heading_of(column.label).name)]
    if len(alike) == 1:
        return alike[0]
    is_expanded = key in _USUAL_HEADINGS["expanded_u"].split()
    if is_expanded or is_uncertainty_of_unknown_kind(heading):
        return with_part(wanted, "u") or with_part(wanted, "expanded_u")
    dates = [column for column in wanted if column.kind == "date"]
    if key in _DATES and len(dates) == 1:
        return dates[0]
    return None


def _as_a_repeat(heading: Heading, wanted: Sequence[Wanted]) -> Wanted | None:
    """The column of which "Rep 2" or "Value 2" is a repeat."""
    numbered = re.fullmatch(r"(.*?)[\s_.#-]*(?<![0-9])[0-9]{1,2}", heading.name)
    repeating = [column for column in wanted if column.repeats]
    if numbered is None or not repeating:
        return None
    if key_of(numbered[1]) in _REPEATS:
        return repeating[0] if len(repeating) == 1 else None
    return named_by(heading_of(numbered[1]), repeating)


def says_expanded(heading: Heading) -> bool:
    """Whether a heading names an expanded uncertainty."""
    if heading.k:
        return heading.is_expanded
    is_capital_u = bool(re.search(r"(^|±\s*)U(?![a-z]{2})", heading.name))
    return heading.is_expanded or is_capital_u or key_of(heading.name) in _USUAL_HEADINGS["expanded_u"].split()


def unit_in(heading: Heading, column: Wanted) -> str:
    """The unit that a heading gives. Brackets that belong to the column's own name, as in "u(y)", give none."""
    written = heading_of(heading.text)
    is_own_name = _loosely(heading.text) in map(_loosely, column.names) and heading.unit == written.unit
    if is_own_name and not (heading.unit and _loosely(written.name) == _loosely(heading.text)):
        return ""
    if re.fullmatch(r"[0-9]|[xy]i?", heading.unit):
        return ""
    if column.kind != "number":
        return ""
    if _loosely(heading.name + heading.unit) in map(_loosely, column.names) and not is_unit(heading.unit):
        return ""
    return heading.unit
