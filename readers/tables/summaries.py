"""Rows that sum up the others, such as "Mean" or "KCRV"."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from readers.numbers import looks_numeric, parse_number
from readers.source import FileRow, key_of
from readers.tables.cells import CellKind, cell_of
from readers.tables.headings import Heading, heading_of
from readers.tables.model import Reason
from readers.tables.shapes import has_data, kind_of
from readers.tables.vocabulary import reason_in

# A label that begins or ends with one of these is a summary: "Weighted mean", "Mean of A".
_WORDS = {
    *("mean", "means", "average", "avg", "median", "kcrv", "stdev", "stddev", "consensus"),
    *("mittelwert", "standardabweichung", "moyenne", "mediane", "promedio", "gemiddelde", "平均", "平均値", "平均值"),
}
# Only the whole label counts, because "Total alkalinity" is a quantity.
_WHOLE_LABELS = {
    *("total", "totals", "grandtotal", "subtotal", "sum", "summe", "sd", "rsd", "percentrsd", "rsdpercent"),
    *("standarddeviation", "stddev", "stdeviation", "stabw", "ecarttype", "écarttype", "variance", "standarderror"),
    *("referencevalue", "assignedvalue", "consensusvalue", "certifiedvalue", "minimum", "maximum", "uncertainty"),
    *("standarduncertainty", "expandeduncertainty", "relativestandarddeviation"),
}
# These may also name a laboratory or a sample. They count only next to another summary.
_SHORT_LABELS = {
    *("n", "count", "min", "max", "range", "s", "u", "std", "se", "sem", "cv", "cvpercent", "mad", "rv"),
    *("slope", "intercept", "r2"),
}
_MOST_CLOSING_ROWS = 20
_MOST_ROWS_AVERAGED = 2000
# Numbers, dates and labels such as S12 need no closer look.
_LETTER = re.compile(r"[^\W\d_]")
_MAY_BE_A_NAME = re.compile(r"(?=.{1,50}$)(?:[^\W\d_]2?|.*[^\W\d_]{2}.*)")


def summary_lines(rows: Sequence[FileRow], headings: Sequence[Heading] = ()) -> set[int]:
    """The lines of the rows that sum up others.

    >>> labels = ["N", "A", "Weighted mean", "n"]
    >>> sorted(summary_lines([FileRow(line, [label, "2"]) for line, label in enumerate(labels, 1)]))
    [3, 4]
    """
    comments = {
        place for place, heading in enumerate(headings) if reason_in(heading) in (Reason.COMMENT, Reason.STATUS)
    }
    lines: set[int] = set()
    for place in range(max((len(row.cells) for row in rows), default=0)):
        if place not in comments:
            lines |= _named_at(place, rows)
    return lines | _closing_block(rows, lines) | _unlabelled_mean(rows, lines)


def _named_at(place: int, rows: Sequence[FileRow]) -> set[int]:
    """The lines that have the name of a summary in this column."""
    cells = [row.at(place) for row in rows]
    if not _LETTER.search("".join(cells)):
        return set()
    words = {cell for cell in set(cells) if _MAY_BE_A_NAME.fullmatch(cell)}
    names = {word for word in words if _key(word) in _WHOLE_LABELS or _has_summary_word(word)}
    short_names = {word for word in words if _key(word) in _SHORT_LABELS}
    if not names and len(short_names) < 2:
        return set()
    if len(rows) > 1 and len(set(cells)) == 1:
        return set()  # the word says what kind of value each row has
    lines = {row.line for row in rows if row.at(place) in names and _is_its_label(row, place, cells)}
    for above, row in pairwise(rows):
        if row.at(place) not in short_names:
            continue
        if {_key(above.at(place)), _key(row.at(place))} == {"min", "max"}:
            lines.update((above.line, row.line))
        elif above.line in lines:
            lines.add(row.line)
    return lines


def _is_its_label(row: FileRow, place: int, column: Sequence[str]) -> bool:
    """Whether a word such as "Mean" names its row. Among the kinds of sample, or after the values, it may not."""
    before = [cell for cell in row.cells[:place] if cell]
    if not before:
        return True
    first_cells = column[:_MOST_CLOSING_ROWS]
    if _key(row.cells[place]) in ("total", "totals", "sum"):
        return first_cells.count(row.cells[place]) <= 1 and column[-1] == row.cells[place]
    follows_a_value = any(cell_of(cell).number and not cell.isdecimal() for cell in before)
    has_no_other_label = not any(kind_of(cell) == CellKind.TEXT for cell in row.cells if cell != row.cells[place])
    return not follows_a_value or has_no_other_label


def _closing_block(rows: Sequence[FileRow], known_lines: set[int]) -> set[int]:
    """The lines after the last gap, if at least half of them are statistics and one surely is."""
    for start in range(len(rows) - 1, max(len(rows) - _MOST_CLOSING_ROWS, 0), -1):
        if rows[start].line > rows[start - 1].line + 1:
            block = rows[start:]
            statistics = [row for row in block if row.line in known_lines or _key(_label(row)) in _SHORT_LABELS]
            first_with_data = next(filter(has_data, block), None)
            is_sure = any(row.line in known_lines for row in block)
            if is_sure and first_with_data in statistics and 2 * len(statistics) >= len(block):
                return {row.line for row in block}
            break
    return set()


def _unlabelled_mean(rows: Sequence[FileRow], known_lines: set[int]) -> set[int]:
    """The last lines with no label, if all others have their own and the first of them holds their means."""
    start = len(rows)
    while start and not rows[start - 1].cells[0]:
        start -= 1
    if start == len(rows) or not 2 <= start <= _MOST_ROWS_AVERAGED:
        return set()
    above = [row for row in rows[:start] if row.line not in known_lines]
    if not all(row.cells[0] for row in above) or len({row.cells[0] for row in above}) < 2:
        return set()
    places = [place for place, cell in enumerate(rows[start].cells) if looks_numeric(cell)]
    if places and all(is_mean(rows[start].at(place), [row.at(place) for row in above]) for place in places):
        return {row.line for row in rows[start:]}
    return set()


def is_mean(text: str, others: Sequence[str]) -> bool:
    """Whether a cell holds the mean of the numbers in the other cells, to its last digit.

    >>> is_mean("1,62", ["1,5", "1,73", ""]), is_mean("1.60", ["1.5", "1.73"])
    (True, False)
    """
    try:
        own = parse_number(text)
        numbers = [parse_number(other) for other in others if looks_numeric(other)]
    except ValueError:
        return False
    if len(numbers) < 2:
        return False
    half_a_digit = Decimal("0.51").scaleb(int(own.as_tuple().exponent))
    return abs(own - sum(numbers) / Decimal(len(numbers))) <= max(half_a_digit, abs(own) / 10**12)


def _label(row: FileRow) -> str:
    return next(cell for cell in row.cells if cell)


@lru_cache(maxsize=1024)
def _key(label: str) -> str:
    return key_of(heading_of(label).name)


@lru_cache(maxsize=1024)
def _has_summary_word(label: str) -> bool:
    words = heading_of(label).words
    return 0 < len(words) <= 5 and not _WORDS.isdisjoint((words[0], words[-1]))
