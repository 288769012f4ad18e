"""A column's heading, taken apart into its name, its unit and its coverage factor."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from readers.tables.units import is_unit

_WIDE_SIGNS = str.maketrans("（）［］【】〔〕＝／，％　", "()[][][]=/,% ")
_COVERAGE_FACTOR = re.compile(r"[,;]?\s*(?<![^\W_])k\s*=\s*([0-9](?:[.,][0-9]{1,3})?)\s*[,;]?", re.IGNORECASE)
_COVERAGE_PROBABILITY = re.compile(r"[,;]?\s*(?<![0-9.])9[59](?:[.,][0-9]+)?\s*%(\s*C[IL])?", re.IGNORECASE)
_EMPTY_BRACKETS = re.compile(r"[(\[]\s*[)\]]")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]{1,24})[)\]]")
_LONG_REMARK = re.compile(r"(?<=\S)\s*\([^()]{25,}\)$")  # such as a logger's serial numbers
_BEFORE_A_UNIT = re.compile(r"\s*/\s*|,\s*|\s+in\s+|[\s_]+")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|[0-9]+|[#%±]")


class Heading(NamedTuple):
    """The parts of a heading."""

    text: str  # as written
    name: str  # without its unit and coverage factor
    unit: str = ""  # or whatever else stands in brackets at its end
    k: str = ""
    is_expanded: bool = False  # it gives a k above 1, or a probability such as 95 %

    @property
    def words(self) -> list[str]:
        """The words and numbers of its name, in lower case and without accents: "StdDev_2" has std, dev and 2."""
        return words_of(self.name)


def words_of(text: str) -> list[str]:
    """The words and numbers of a text, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [word.casefold() for word in _WORD.findall(re.sub(r"(?<![a-z])pH", "Ph", bare))]


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    """The parts of a heading.

    >>> heading_of("U (k = 2) / µS/cm")[1:]
    ('U', 'µS/cm', '2', True)
    >>> heading_of("EMF（mV）")[1:3], heading_of("dic_umol_kg")[1:3]
    (('EMF', 'mV'), ('dic', 'umol_kg'))
    """
    rest = text.translate(_WIDE_SIGNS)
    k = ""
    factor = _COVERAGE_FACTOR.search(rest)
    if factor:
        k = factor[1].replace(",", ".")
        rest = _COVERAGE_FACTOR.sub("", rest)
    rest, probability_count = _COVERAGE_PROBABILITY.subn("", rest)
    name, unit = _split_off_unit(_EMPTY_BRACKETS.sub("", rest).strip())
    return Heading(text, name, unit, k, is_expanded=bool(probability_count) or float(k or 1) > 1)


def without_brackets(text: str) -> str:
    """A cell of a row of units, without the brackets that may surround it."""
    text = text.translate(_WIDE_SIGNS).strip()
    match = _BRACKETS.fullmatch(text)
    if match:
        return match[1].strip()
    return text


def _split_off_unit(text: str) -> tuple[str, str]:
    text = _LONG_REMARK.sub("", text)
    for brackets in reversed(list(_BRACKETS.finditer(text))):
        if brackets.end() == len(text) or is_unit(brackets[1]):
            name = f"{text[: brackets.start()].strip()} {text[brackets.end() :].strip()}"
            return name.strip(), brackets[1].strip()
    for gap in _BEFORE_A_UNIT.finditer(text):
        name = text[: gap.start()]
        unit = text[gap.end() :]
        if name and is_unit(unit) and not _may_be_part_of_the_name(gap[0], unit):
            return name, unit
    return text, ""


def _may_be_part_of_the_name(gap: str, unit: str) -> bool:
    """Whether a word that no sign sets off may be no unit, as in "Cell A", "Bottle C1" and "Temp min"."""
    if gap.strip(" _"):
        return False
    return bool(re.fullmatch(r"[^\W_][0-9]?|min|abs|days?|weeks?|counts|sec", unit, re.IGNORECASE)) and unit != "g"
