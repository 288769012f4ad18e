"""What a balance prints in A&D's standard format, or in Sartorius's SBI. Both are read from descriptions.

A line is one weight. There are no times.
"""

import re

from readers.codes import WarningCode
from readers.model import Parsed, Reading, Settings, cut_off
from readers.numbers import number_at
from readers.source import FileText

# A spreadsheet's copy has its own separators in place of the spaces.
_WEIGHT = r"(?P<sign>[+-])?[ ,]{0,12}(?P<number>[0-9]{1,12}(?:[.,][0-9]{1,12})?)[ ,]{0,9}(?P<unit>[a-zµμ%/]{1,4})?"
_A_AND_D = re.compile(rf"(?P<state>ST|US|QT)[ ,]{{1,3}}(?:(?P<kind>GS|NT|TR)[ ,]{{1,3}})?{_WEIGHT}", re.IGNORECASE)
_A_AND_D_OVERLOAD = re.compile(r"OL[ ,]", re.IGNORECASE)
_SBI = re.compile(rf"(?:(?P<kind>N[12]?|NET|G#?|B|T[12]?|PT[12]?)(?![0-9.])[ ,]{{0,12}})?{_WEIGHT}", re.IGNORECASE)
_SBI_STATUS = re.compile(r"(stat\b|err\b|high$|low$|[HL]{1,2}$)", re.IGNORECASE)
_WEIGHT_WITHOUT_SIGN = re.compile(r"^[^+-]*[0-9][.,][0-9]+[ ,;\t]?[mk]?g\b", re.IGNORECASE)
_UNITS_OF_MASS = {"g", "mg", "kg", "µg", "ug", "ct", "lb", "oz", "ozt", "gn", "dwt"}
_TARES = {"TR", "T", "T1", "T2", "PT", "PT1", "PT2"}
_GROSS_WEIGHTS = {"GS", "G", "G#", "B"}


def read_a_and_d(source: FileText, settings: Settings) -> Parsed | None:
    """A reading for each stable weight, `ST`, in the balance's unit; None for a file of another format."""
    if not _is_of(source, _A_AND_D):
        return None
    parsed = Parsed("a-and-d")
    for line, text in source.filled():
        match = _A_AND_D.fullmatch(_plain(text))
        if match is None:
            _leave_out(parsed, line, "is an overload" if _A_AND_D_OVERLOAD.match(_plain(text)) else "is no weight")
        elif match["state"].upper() == "US":
            _leave_out(parsed, line, "is not stable")
        elif not match["unit"] and source.is_open_at(line):
            raise cut_off(line, "a weight has no unit")
        else:
            _add_weight(parsed, line, match)
    return parsed


def read_sbi(source: FileText, settings: Settings) -> Parsed | None:
    """A reading for each stable weight, in the balance's unit; None for a file of another format.

    The balance leaves out the unit of a weight that is not stable.
    """
    if not _is_of(source, _SBI):
        return None
    parsed = Parsed("sbi")
    for line, text in source.filled():
        match = _SBI.fullmatch(_plain(text))
        if match is None:
            _leave_out(parsed, line, "is a status or an error" if _SBI_STATUS.match(_plain(text)) else "is no weight")
        elif not match["unit"] and source.is_open_at(line) and not text.endswith(" "):
            raise cut_off(line, "a weight has no unit")
        elif not match["unit"]:
            _leave_out(parsed, line, "is not stable")
        else:
            _add_weight(parsed, line, match)
    return parsed


def _plain(text: str) -> str:
    """A line with single spaces. A verified balance brackets its last digit, and those brackets are dropped."""
    spaced = re.sub(r'[;\t|"]', " ", text.replace("−", "-"))
    return " ".join(re.sub(r"[\[\]]", "", spaced).split()).strip(", ")


def _is_of(source: FileText, pattern: re.Pattern[str]) -> bool:
    """Whether the first lines have a weight as a balance prints it, and nothing else that looks like one.

    Other lines may be many: a balance can print the date, its serial number and a place to sign.
    """
    has_a_weight = False
    for _, text in source.head():
        match = pattern.fullmatch(_plain(text[:200]))
        if match and _is_mass(match) and (match["sign"] or match["kind"] or "state" in pattern.groupindex):
            has_a_weight = True
        elif match is None and _WEIGHT_WITHOUT_SIGN.search(text[:200]):
            return False  # a person's table, in which a sample is called N or ST
    return has_a_weight


def _is_mass(match: re.Match[str]) -> bool:
    return (match["unit"] or "").lower() in _UNITS_OF_MASS


def _leave_out(parsed: Parsed, line: int, why: str) -> None:
    parsed.warn(WarningCode.WEIGHT_LEFT_OUT, f"This line {why}, and is left out.", line)


def _add_weight(parsed: Parsed, line: int, match: re.Match[str]) -> None:
    kind = (match["kind"] or "").upper()
    if kind in _TARES:
        _leave_out(parsed, line, "is a tare")
    elif not _is_mass(match):
        _leave_out(parsed, line, "has no unit of mass")
    else:
        sample = f"Weight {len(parsed.readings) + 1}"
        if kind in _GROSS_WEIGHTS:
            sample += " (gross)"
        weight = number_at(f"{match['sign'] or ''}{match['number']}", line, "The weight")
        parsed.add(Reading(sample, "weight", weight, match["unit"].lower(), None, line, group=line))
