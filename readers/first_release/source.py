"""A file's text, or a workbook's sheet, as the lines and rows that readers look at."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from readers.first_release import workbooks
from readers.first_release.model import MOST_BYTES, TOO_LARGE, ReadError, cut_off
from readers.first_release.text import decode

DELIMITERS = "\t;,|"
HEAD = 400  # the lines in which a format must show itself
_LONGEST_LINE = 100_000
_MOST_LINES_IN_A_CELL = 50
_DECIMALS = re.compile(r"[+-]?[0-9]+[.,]?([0-9]*)")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, place: int | None) -> str:
        return self.cells[place] if place is not None and place < len(self.cells) else ""


def key_of(heading: str) -> str:
    """A heading without its case, spaces and signs."""
    return "".join(each for each in heading.casefold().replace("#", "number").replace("%", "percent") if each.isalnum())


def split(line: str, delimiter: str) -> list[str]:
    """A quote that is not closed, or that would swallow a tab, is stray."""
    cells = line.split(delimiter)
    if '"' in line:
        quoted = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        is_stray = line.count('"') % 2 or (delimiter == "\t" and any("\t" in cell for cell in quoted))
        cells = [cell.strip().strip('"') for cell in (cells if is_stray else quoted)]
    return list(map(str.strip, cells))


@dataclass(frozen=True)
class Source:
    lines: Sequence[str]  # a sheet's cells are joined by tabs
    is_ended: bool = True  # whether the last line has its line end
    remark: str = ""
    sheet: str = ""

    @classmethod
    def of_text(cls, text: str, remark: str = "") -> "Source":
        lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")
        if max(map(len, lines)) > _LONGEST_LINE:
            raise ReadError(f"The format is not known: a line has over {_LONGEST_LINE:,} characters.")
        return cls(lines if lines[-1] else lines[:-1], not lines[-1].strip(), remark)

    def filled(self, start: int = 0) -> Iterator[tuple[int, str]]:
        """Each line that holds more than separators, with its number from 1."""
        for place in range(start, len(self.lines)):
            if (text := self.lines[place]).strip(DELIMITERS + ' "'):
                yield place + 1, text

    def head(self) -> Iterator[tuple[int, str]]:
        return (each for each, _ in zip(self.filled(), range(HEAD), strict=False))

    def find(self, is_header: Callable[[list[str]], bool]) -> tuple[Row, str] | None:
        """The first row that passes, with the delimiter that makes it so."""
        for line, text in self.head():
            for delimiter in (each for each in DELIMITERS if each in text):
                if is_header(cells := split(text, delimiter)):
                    return Row(line, cells), delimiter
        return None

    def rows(self, delimiter: str, after: int = 0, *, multiline: bool = False) -> Iterator[Row]:
        """With `multiline`, a quoted cell may run on over several lines."""
        taken, opens = after, re.compile(rf'(^|{re.escape(delimiter)})"([^"]|"")*$')
        for line, text in self.filled(after):
            if line <= taken:
                continue
            if multiline and text.count('"') % 2 and opens.search(text):
                following = self.lines[line : line + _MOST_LINES_IN_A_CELL]
                count = next((place for place, each in enumerate(following, 1) if each.count('"') % 2), 0)
                if count and re.match(rf'([^"]|"")*"({re.escape(delimiter)}|$)', following[count - 1]):
                    text, taken = " ".join([text, *following[:count]]), line + count
            if any(cells := split(text, delimiter)):
                yield Row(line, cells)

    def is_open_at(self, line: int) -> bool:
        return not self.is_ended and line == len(self.lines)

    def check_end(self, rows: Sequence[Row]) -> None:
        """A last line with no line end may be whole. It is not if it is shorter than every row before it."""
        if len(rows) < 2 or not self.is_open_at((last := rows[-1]).line):
            return
        earlier = rows[-50:-1]
        if len(last.cells) < min(len(row.cells) for row in earlier):
            raise cut_off(last.line, "its last row is incomplete")
        found = [_DECIMALS.fullmatch(row.at(len(last.cells) - 1)) for row in earlier]
        decimals, own = {len(each[1]) if each else -1 for each in found}, _DECIMALS.fullmatch(last.cells[-1])
        is_short = len(own[1]) < min(decimals) if own else not last.cells[-1] and min(decimals) > 0
        if len(earlier) > 3 and len(decimals) == 1 and is_short:
            raise cut_off(last.line, "its last number has fewer digits than all those above it")


def words(text: str) -> list[str]:
    """The fields of a line that is laid out with spaces, or that a spreadsheet has split into cells."""
    fields = re.sub(r'[;\t|"]', " ", text).strip(", ")
    return (fields.replace(",", " ") if "." in fields and "," in fields else fields).split()


def sources_of(content: bytes) -> list[Source]:
    if len(content) > MOST_BYTES:
        raise ReadError(TOO_LARGE)
    if workbooks.is_workbook(content):
        sheets = workbooks.sheets_of(content).items()
        found = [Source(["\t".join(row) for row in rows], sheet=name) for name, rows in sheets]
    else:
        found = [Source.of_text(*decode(content))]
    if not (found := [source for source in found if any(source.filled())]):
        raise ReadError("The file is empty.")
    return found
