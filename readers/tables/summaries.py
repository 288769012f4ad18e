"""Rows that sum up the others, such as "Mean" or "KCRV"."""

from collections.abc import Sequence
from functools import lru_cache

from readers.numbers import looks_numeric
from readers.source import FileRow, key_of
from readers.tables.headings import heading_of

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
_SHORT_LABELS = {"n", "count", "min", "max", "range", "s", "u", "std", "se", "sem", "cv", "cvpercent", "mad", "rv"}
_CELLS_LOOKED_AT = 3


def summary_lines(rows: Sequence[FileRow]) -> set[int]:
    """The lines of the rows that sum up others.

    >>> labels = ["N", "A", "Weighted mean", "n"]
    >>> sorted(summary_lines([FileRow(line, [label, "2"]) for line, label in enumerate(labels, 1)]))
    [3, 4]
    """
    lines = {row.line for row in rows if _is_summary(row)}
    if len(lines) == len(rows) > 1 and len({_label(row) for row in rows}) == 1:
        return set()  # the word says what kind of value each row has
    for place, row in enumerate(rows[1:], 1):
        above = rows[place - 1]
        if len(_label(row)) > 12 or _key(_label(row)) not in _SHORT_LABELS:
            continue
        if {_key(_label(above)), _key(_label(row))} == {"min", "max"}:
            lines.update((above.line, row.line))
        elif above.line in lines:
            lines.add(row.line)
    return lines


def _label(row: FileRow) -> str:
    return next(cell for cell in row.cells if cell)


@lru_cache(maxsize=1024)
def _key(label: str) -> str:
    return key_of(heading_of(label).name)


def _is_summary(row: FileRow) -> bool:
    first = _label(row)
    if _has_letters(first) and (_key(first) in _WHOLE_LABELS or _has_summary_word(first)):
        return True
    # The word may also follow a date, a number or the name of the sample, but not a value: there it is a comment.
    for cell in row.cells[:_CELLS_LOOKED_AT]:
        if looks_numeric(cell) and not cell.isdecimal() and cell.count(".") < 2:
            return False
        if _has_letters(cell) and _has_summary_word(cell) and row.cells[-1] != cell:
            return True
    return False


def _has_letters(cell: str) -> bool:
    return cell[:1].isalpha() or cell[-1:].isalpha()


@lru_cache(maxsize=1024)
def _has_summary_word(label: str) -> bool:
    words = heading_of(label).words
    return 0 < len(words) <= 5 and not _WORDS.isdisjoint((words[0], words[-1]))
