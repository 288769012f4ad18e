"""The columns that a grid wants, and which column of a table gives each of them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from readers.source import key_of
from readers.tables.headings import Heading, heading_of

Part = Literal["", "value", "u", "expanded_u", "k", "dof", "bottle", "participant", "batch"]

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
}
_UNCERTAINTIES = {"", "uncertainty", "unc", "uncert", "measurementuncertainty", "error", "err", "messunsicherheit"}
_REPEATS = {"rep", "repl", "replicate", "repeat", "run", "r", "aliquot", "measurement", "meas", "messung", "sample", ""}
_DATES = {"date", "datum", "measured", "measurementdate", "dateofmeasurement", "datemeasured", "analysisdate"}


class Wanted(NamedTuple):
    """One column of a grid."""

    key: str
    names: Sequence[str]  # its label, and then other headings that a table may give it
    kind: Literal["text", "number", "date"] = "text"
    unit: str | None = ""  # empty for a plain number; None if any unit will do
    part: Part = ""  # what it is in a result; this brings the usual headings, and the rules for u, U and k
    is_required: bool = False  # if no column gives it, and one could, that is asked
    repeats: Literal["", "rows", "columns"] = ""  # several values of a row become rows, or the keys KEY.0, KEY.1, …
    is_below_1000: bool = False  # so that 1,413 and 24.995 can only have decimals

    @property
    def label(self) -> str:
        return self.names[0]


def with_part(wanted: Sequence[Wanted], part: Part) -> Wanted | None:
    """The column that is this part of a result; None if the grid has none."""
    return next((column for column in wanted if column.part == part), None)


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
    # The exact spelling is tried first, because only the case tells u from U.
    for normalise in (str, _loosely):
        for spelling in map(normalise, (heading.text, heading.name)):
            for column in wanted:
                if spelling and spelling in map(normalise, column.names):
                    return column
    return _by_usual_heading(heading, wanted) or _as_a_repeat(heading, wanted)


def is_uncertainty_of_unknown_kind(heading: Heading) -> bool:
    """Whether a heading such as "Uncertainty" or "±" names an uncertainty, and not whether it is u or U."""
    key = key_of(heading.name)
    return key in _UNCERTAINTIES and (bool(key) or "±" in heading.name or "+/-" in heading.name)


def _by_usual_heading(heading: Heading, wanted: Sequence[Wanted]) -> Wanted | None:
    key = _loosely(heading.name.partition("±")[0])
    for column in wanted:
        if column.part and key in _USUAL_HEADINGS[column.part].split():
            return column
        if column.kind == "number" and key and key == _loosely(heading_of(column.label).name):
            return column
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
        return repeating[0]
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
    return heading.unit
