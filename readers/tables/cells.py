"""One cell of a table, as people write it: a number with its unit or uncertainty, a limit, a date, or no value."""

import re
import unicodedata
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from readers.dates import is_date, is_time_of_day, month_in
from readers.numbers import PLAIN, DecimalSign, looks_numeric, plain
from readers.tables.units import is_unit
from readers.workbooks.sheets import NO_RESULT

# In lower case: cells that hold no value.
MISSING = {
    *("", "-", "--", "---", "–", "—", ".", "?", "/", "na", "n/a", "n.a.", "n.a", "nan", "null", "none", "missing"),
    *("#n/a", "#n/b", "#n/d", "#nv", "#i/t", "#saknas!"),
}
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[^\W\d_][\w/. ]{1,14}[!?]|#{3,}")  # #DIV/0!, in any language
_FILL_VALUE = re.compile(r"-9{3,}([.,](0*|9+))?")  # how ocean data files mark a missing value
_NOT_DETECTED = re.compile(r"n\.? ?[dn]\.?|n/d|b\.?d\.?l?\.?|not detected|(<|below) ?(lo[dq]|m?dl|ld|lq|bg|ng)|lo[dq]")
_OVERLOAD_WORDS = {"overload", "ovld", "ovl", "ol", "over", "overflow", "inf", "+inf", "-inf"}
_OVERLOAD_NUMBER = re.compile(r"[+-]?9[.,]9[01]?0*e\+?0?37|[+-]?99[01]0{35}")  # as SCPI defines it
_FIGURES = r"[.,]?[0-9](?:[0-9.,'’]|\s(?=[0-9]))*"
_EXPONENT = r"(?:[eE][+−-]?[0-9]{1,3})?"
_WRITTEN = re.compile(
    rf"""
    (?P<limit> <=? | >=? | ≤ | ≥ )? \s*
    (?P<open> \( )? \s*
    (?P<figures> [+−–-]? {_FIGURES} ) \s*
    (?: \( (?P<concise> [0-9]{{1,4}} | [0-9]+ [.,] [0-9]+ ) \) )?
    (?P<exponent> {_EXPONENT} ) \s*
    (?: (?P<first_unit> [^±+]{{1,24}}? )?? \s* (?: ± | \+/?[-−] ) \s* (?P<plus_minus> {_FIGURES} {_EXPONENT} ) )? \s*
    (?(open) \) ) \s*
    (?P<unit> [^0-9\s.,(].{{0,23}} )?
    """,
    re.VERBOSE,
)
_LABEL_WITH_A_LETTER = re.compile(r"[0-9]+[^\W\dg][0-9]?")  # 12A is a bottle, and no current
_POWER_OF_TEN = re.compile(r"\s*[×x·*]\s*10(?:\^([+−-]?[0-9]{1,2})|([⁻⁺]?[⁰¹²³⁴-⁹]{1,2}))")
_LONGEST = 80


class CellKind(StrEnum):
    """What a cell holds."""

    EMPTY = auto()
    MISSING = auto()  # a mark such as n/a or #DIV/0!
    NUMBER = auto()
    LIMIT = auto()  # such as <0.02 or n.d.
    OVERLOAD = auto()
    NO_RESULT = auto()  # a formula whose result the workbook does not store
    DATE = auto()
    MONTH = auto()  # a date that is known to the month
    TIME = auto()  # a time of day with no date
    TEXT = auto()


# What stands in a column of measurements.
MEASURED_KINDS = {CellKind.NUMBER, CellKind.LIMIT, CellKind.OVERLOAD, CellKind.NO_RESULT}


class Cell(NamedTuple):
    """The parts of a cell. Its numbers are as they were written, until `with_plain_numbers` has read them."""

    text: str  # as written
    kind: CellKind
    number: str = ""  # of a limit too, if it has one
    unit: str = ""
    u: str = ""  # the standard uncertainty in 1413.2(21)
    plus_minus: str = ""  # what follows ±, which may be u or U


def cell_of(text: str) -> Cell:
    """The parts of a cell.

    >>> cell_of("(1411,0 ± 1,5) µS/cm")[2:]
    ('1411,0', 'µS/cm', '', '1,5')
    >>> [str(cell_of(text).kind) for text in ("<0.02", "n.d.", "9.9E+37", "Nov 2001", "12A")]
    ['limit', 'limit', 'overload', 'month', 'text']
    """
    if text.startswith("-999") and _FILL_VALUE.fullmatch(text):
        return Cell(text, CellKind.MISSING)
    if PLAIN.fullmatch(text):
        return Cell(text, CellKind.NUMBER, text)
    if len(text) > _LONGEST:
        return Cell(text, CellKind.TEXT)
    usual = _in_usual_signs(text)
    kind = _kind_without_a_number(usual)
    if kind:
        return Cell(text, kind)
    if looks_numeric(usual):
        return Cell(text, CellKind.NUMBER, usual)
    return _number_with_more(text, usual) or Cell(text, CellKind.TEXT)


def is_below_a_limit(cell: Cell) -> bool:
    """Whether a cell says that a result is less than its number, as <0.02 does."""
    return cell.kind == CellKind.LIMIT and bool(re.match(r"<(?!=)", _in_usual_signs(cell.text)))


def with_plain_numbers(cell: Cell, sign: DecimalSign, line: int, what: str, *, is_below_1000: bool = False) -> Cell:
    """The cell with its numbers as plain text that keeps their digits. Raises `ReadError` if one is malformed.

    >>> cell = with_plain_numbers(cell_of("1413,2(21)"), DecimalSign([], ";"), line=2, what="Value")
    >>> cell.number, cell.u
    ('1413.2', '2.1')
    """
    if not cell.number:
        return cell
    number = sign.number(cell.number, line, what, is_below_1000=is_below_1000)
    if number == cell.text:
        return cell
    u = ""
    if cell.u:
        u = _concise_uncertainty(cell, number)
    plus_minus = ""
    if cell.plus_minus:
        plus_minus = sign.number(cell.plus_minus, line, what, is_below_1000=is_below_1000)
    return Cell(cell.text, cell.kind, number, cell.unit, u, plus_minus)


def _in_usual_signs(text: str) -> str:
    """The text with full-width signs as the usual ones, and × 10⁻³ as e-3."""
    if not text.isascii():
        text = "".join(unicodedata.normalize("NFKC", sign) if sign >= "\u3000" else sign for sign in text)
    return _POWER_OF_TEN.sub(lambda power: "e" + unicodedata.normalize("NFKC", power[1] or power[2]), text)


def _kind_without_a_number(text: str) -> CellKind | None:
    lower_case = text.casefold()
    if not text:
        return CellKind.EMPTY
    if lower_case in MISSING or _SPREADSHEET_ERROR.fullmatch(text):
        return CellKind.MISSING
    if text == NO_RESULT:
        return CellKind.NO_RESULT
    if lower_case in _OVERLOAD_WORDS or _OVERLOAD_NUMBER.fullmatch(lower_case):
        return CellKind.OVERLOAD
    if _NOT_DETECTED.fullmatch(lower_case):
        return CellKind.LIMIT
    if looks_numeric(text) and text.count(".") < 2:
        return None
    if is_date(text):
        return CellKind.DATE
    if month_in(text):
        return CellKind.MONTH
    if is_time_of_day(text):
        return CellKind.TIME
    return None


def _number_with_more(text: str, usual: str) -> Cell | None:
    match = _WRITTEN.fullmatch(usual)
    if match is None or _LABEL_WITH_A_LETTER.fullmatch(usual):
        return None
    parts = match.groupdict("")
    unit = parts["unit"].strip()
    if unit and not is_unit(unit):
        return None
    if parts["first_unit"] and parts["first_unit"].strip() != unit:
        return None
    # In 1413 ± 0.2 %, the per cent may be the unit of both, or a relative uncertainty. (5) may be a negative number.
    if parts["plus_minus"] and unit == "%" and not (parts["open"] or parts["first_unit"]):
        return None
    if parts["open"] and not parts["plus_minus"]:
        return None
    kind = CellKind.LIMIT if parts["limit"] else CellKind.NUMBER
    return Cell(text, kind, parts["figures"] + parts["exponent"], unit, parts["concise"], parts["plus_minus"])


def _concise_uncertainty(cell: Cell, number: str) -> str:
    """The digits in brackets count in the number's last place, unless they have a decimal sign (GUM 7.2.2)."""
    figures, _, exponent = cell.number.casefold().replace("−", "-").partition("e")
    power = int(exponent or 0)
    if not cell.u.isdecimal():
        return plain(Decimal(cell.u.replace(",", ".")).scaleb(power))
    if exponent:
        decimals = re.sub(r"^[^.,]*|[^0-9]", "", figures)
    else:
        decimals = number.partition(".")[2]
    return plain(Decimal(cell.u).scaleb(power - len(decimals)))
