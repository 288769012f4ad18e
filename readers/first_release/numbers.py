"""Numbers as people and instruments write them."""

import re
from collections.abc import Iterable
from decimal import Decimal

from readers.first_release.model import ReadError

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?0?[0-9]{1,2})?")
PLAIN = re.compile(r"-?(0|[1-9][0-9]{0,11})(\.[0-9]{1,15})?")
_GROUPING_SPACE = re.compile(r"(?<=[0-9])\s(?=[0-9]{3}(?![0-9]))|(?<=[0-9]{3})\s(?=[0-9]{1,4}$)")
_LOOKS_NUMERIC = re.compile(r"[+−–-]?[.,]?[0-9][0-9.,'’\s]{0,40}([eE][+−-]?[0-9]{1,3})?")
_EITHER = re.compile(r"[+−-]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # thousands, or three decimals
_GROUPED = {
    ".": re.compile(r"[+−-]?[1-9][0-9]{0,2}([,'’][0-9]{3})+(\.[0-9]*)?"),
    ",": re.compile(r"[+−-]?[1-9][0-9]{0,2}([.'’][0-9]{3})+(,[0-9]*)?"),
}
_MOST_CHARACTERS = 30


def _decimal(text: str) -> Decimal:
    cleaned = _GROUPING_SPACE.sub("", text).replace("−", "-").replace("–", "-").replace(",", ".")
    if cleaned.count(".") > 1:
        raise ValueError(f"“{text[:40]}” has more than one decimal sign. Leave out the thousands separators.")
    if len(cleaned) > 100 or not _NUMBER.fullmatch(cleaned):
        raise ValueError(f"“{text[:40]}” is not a number.")
    return Decimal(cleaned)


def parse_number(typed: object) -> Decimal:
    """Keeps the digits typed. Takes a decimal comma, digits grouped by spaces and a true minus sign."""
    number = _decimal(text := str(typed).strip())
    if len(plain(number)) > _MOST_CHARACTERS:
        raise ValueError(f"“{text[:40]}” has too many digits.")
    return number


def plain(number: Decimal) -> str:
    return f"{number:f}"


def looks_numeric(text: str) -> bool:
    return bool(_LOOKS_NUMERIC.fullmatch(text))


def number_at(text: str, line: int, what: str) -> str:
    """A file's number, spelt plainly, with the digits it came with."""
    if PLAIN.fullmatch(text):
        return text
    try:
        return plain(_decimal(text))
    except ValueError as error:
        raise ReadError(f"{what}: {error}" if text else f"{what} is empty.", line) from None


def halved(text: str) -> str:
    return plain(Decimal(text) / 2)


def doubled(text: str) -> str:
    """Undoes `halved`: a salinometer shows five decimals, and a sixth that is 0 only came of the halving."""
    twice = 2 * Decimal(text)
    return plain(shown if (shown := round(twice, 5)) == twice and len(text.partition(".")[2]) == 6 else twice)


class DecimalSign:
    """In a table, 101,325 may be either of two numbers. The table's other numbers tell which."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        self.delimiter, self.shown = delimiter, set[str]()
        for text in cells:
            signs = [each for each in text if each in ".,"] if len(text) < 50 else []
            if signs and signs.count(signs[-1]) == 1 and looks_numeric(text) and not _EITHER.fullmatch(text):
                self.shown.add(signs[-1])

    def number(self, text: str, line: int, what: str) -> str:
        if _EITHER.fullmatch(text):
            sign = text[-4]
            if self.shown - {sign} or (not self.shown and sign == self.delimiter):
                raise ReadError(
                    f"{what}: “{text}” may have three decimals, or thousands. Write it without doubt.", line
                )
        elif grouped := [sign for sign, pattern in _GROUPED.items() if pattern.fullmatch(text)]:
            text = re.sub(f"[^0-9+−{grouped[0]}-]", "", text)
        return number_at(text, line, what)
