"""SYLK, a text format for one sheet of a spreadsheet. It has a line for each cell, such as `C;Y16;X7;K110.2`."""

import re
import unicodedata
from typing import NamedTuple

from readers.codes import ErrorCode
from readers.model import ReadError, cut_off
from readers.source import FileText

_FIELD = re.compile(r"(?:[^;]|;;)+")  # a semicolon within a field is doubled
_ESCAPE = re.compile(r"\x1b(?:(?P<high>[ -/])(?P<low>[0-?])|N(?P<accent>[A-DHJK])(?P<letter>.)|N(?P<sign>.))")
_COMBINING_ACCENTS = dict(zip("ABCDHJK", "\u0300\u0301\u0302\u0303\u0308\u030a\u0327", strict=True))
_SIGNS = {"0": "°", "1": "±", "2": "²", "3": "³", "5": "µ", "i": "Ø", "y": "ø", "{": "ß"}
_MOST_COLUMNS = 500


class Cell(NamedTuple):
    """A cell's text, and the line of the file that holds it."""

    text: str
    line: int


# The cells of one row that are not empty, by their column.
Cells = dict[int, Cell]


def is_sylk(source: FileText) -> bool:
    """Whether the file opens as SYLK does, and goes on to its cells."""
    lines = [text.upper() for _, text in source.head()]
    return any(text.startswith("ID;P") for text in lines[:3]) and any(text.startswith(("C;", "P;")) for text in lines)


def rows_of(source: FileText) -> list[Cells]:
    """The rows that are not empty, from the top. Raises `ReadError` if the file lacks its closing record, `E`."""
    rows: dict[int, Cells] = {}
    place = {"X": 1, "Y": 1}  # a record that gives no X or no Y keeps the last one
    for line, text in source.filled():
        record, _, rest = text.strip().partition(";")
        if record.upper() == "E":
            return [rows[number] for number in sorted(rows)]
        if record.upper() not in ("C", "F"):
            continue
        fields = {field[0].upper(): field[1:] for field in _FIELD.findall(rest)}
        for axis in place.keys() & fields.keys():
            place[axis] = _coordinate(fields[axis], axis, line)
        value = _text_of(fields.get("K", ""))
        if record.upper() == "C" and value:
            rows.setdefault(place["Y"], {})[place["X"]] = Cell(value, line)
    raise cut_off(len(source.lines), "a SYLK file ends with the line “E”")


def _coordinate(text: str, axis: str, line: int) -> int:
    digits = text.strip("; ")
    if not re.fullmatch(r"[0-9]{1,7}", digits):
        raise ReadError(f"“{axis}{text[:20]}” is not the place of a cell.", line, code=ErrorCode.MALFORMED_ROW)
    if axis == "X" and int(digits) > _MOST_COLUMNS:
        raise ReadError(f"A sheet may have at most {_MOST_COLUMNS} columns.", line, code=ErrorCode.TOO_LARGE)
    return int(digits)


def _text_of(value: str) -> str:
    r"""A cell's value without its quotes and escapes.

    >>> _text_of('"A;;B \x1bN5mol/L"')
    'A;B µmol/L'
    """
    value = value.rstrip("; ")
    if len(value) > 1 and value[0] == value[-1] == '"':
        value = value[1:-1].replace('""', '"')
    return " ".join(_ESCAPE.sub(_unescaped, value.replace(";;", ";")).split())


def _unescaped(escape: re.Match[str]) -> str:
    if escape["high"]:
        byte = 16 * (ord(escape["high"]) - ord(" ")) + ord(escape["low"]) - ord("0")
        return bytes([byte]).decode("cp1252", "replace").replace("\0", "")
    if escape["accent"]:
        return unicodedata.normalize("NFC", escape["letter"] + _COMBINING_ACCENTS[escape["accent"]])
    return _SIGNS.get(escape["sign"], "\ufffd")
