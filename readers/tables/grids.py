"""A file or a pasted block as the rows of a grid that names the columns it wants."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from typing import NamedTuple

from readers.codes import ErrorCode, WarningCode
from readers.dates import ORDERS, Clock, day_in, day_of_count, is_date, month_in
from readers.model import ReadError
from readers.numbers import plain
from readers.source import FileRow, FileText, texts_of
from readers.tables import asking
from readers.tables.cells import Cell, CellKind, cell_of, with_plain_numbers
from readers.tables.grid_columns import UNIT, ColumnMatcher
from readers.tables.headings import heading_of
from readers.tables.layout import FileTable, find_table, listed
from readers.tables.model import IGNORED, Answers, Choice, Reason, TableColumn, Understanding
from readers.tables.units import is_same_unit
from readers.tables.vocabulary import tells_rows_apart
from readers.tables.wanted import Wanted, is_uncertainty_of_unknown_kind, named_by, says_expanded, with_part

KEEP = "keep"  # the answer under the key row.LINE that keeps a row which looks like a summary or a note
_ALL_ROWS = "(all)"
_OWN_K = "other"
_MOST_CHOICES = 100


class GridRow(NamedTuple):
    """One row for the grid. A wide table gives several from one line."""

    line: int
    texts: dict[str, str]  # by the grid's keys: plain numbers, YYYY-MM-DD or YYYY-MM, and anything else as written
    cells: dict[str, Cell]  # by the same keys, the parts of the cells that those came from


@dataclass
class GridTable:
    """What a table gives a grid. It has no rows while a question is open."""

    understanding: Understanding
    rows: list[GridRow] = field(default_factory=list)


def read_for_grid(content: bytes | str, wanted: Sequence[Wanted], answers: Answers | None = None) -> GridTable:
    r"""Read a file's bytes, or a pasted text, with the answers that were given so far.

    Columns go by their headings or, if there are none, by the order of `wanted`. A cell that cannot be what its
    column wants, such as <0.02 or a number in another unit, stays as it was written, for the grid to refuse.
    Raises `ReadError` for what no answer would settle, such as a damaged file.

    >>> wanted = [Wanted("lab", ["Lab"]), Wanted("value", ["Value"], "number")]
    >>> [question] = read_for_grid("Value\tLab\n1,413\tA", wanted).understanding.open_questions
    >>> question.key, question.choices[0]
    ('decimal', Choice(value='point', label='A point: 1,413 is 1413'))
    >>> read_for_grid("Value\tLab\n1,413\tA", wanted, {"decimal": "point"}).rows[0].texts
    {'value': '1413', 'lab': 'A'}
    """
    answers = answers or {}
    if isinstance(content, str):
        content = f"{content}\n".encode(errors="replace")  # a block that was pasted is never cut off
    sources = texts_of(content)
    source = next((each for each in sources if each.sheet == answers.get("sheet")), sources[0])
    understanding = asking.begin(sources, source)
    if sum(not each.is_hidden for each in sources) > 1 and not asking.ask_sheet(understanding, sources, answers):
        return GridTable(understanding)
    table = _table_in(source, wanted, answers)
    understanding.heading_line = table.heading_line
    understanding.left_out = table.left_out
    understanding.remarks = _remarks(sources, table)
    asking.ask_table(understanding, table, answers)
    ColumnMatcher(table, wanted, answers).describe(understanding)
    _choose_rows(understanding, table, answers)
    rows = _GridReader(table, wanted, answers, understanding).read()
    understanding.left_out.sort()
    if understanding.open_questions:
        return GridTable(understanding)
    return GridTable(understanding, rows)


def _table_in(source: FileText, wanted: Sequence[Wanted], answers: Answers) -> FileTable:
    def is_known(text: str) -> bool:
        return named_by(heading_of(text), wanted) is not None

    kept_keys = [key for key, answer in answers.items() if answer == KEEP and re.fullmatch(r"row\.[0-9]{1,8}", key)]
    kept_lines = {int(key.removeprefix("row.")) for key in kept_keys}
    return find_table(source, is_known, heading_line=asking.chosen_line(answers), kept_lines=kept_lines)


def _remarks(sources: Sequence[FileText], table: FileTable) -> list[str]:
    remarks = [warning.message for warning in table.warnings if warning.code != WarningCode.SUMMARY_ROW_LEFT_OUT]
    hidden = [f"“{each.sheet}”" for each in sources if each.is_hidden and each is not table.source]
    if hidden:
        remarks.append(f"These sheets are hidden in the workbook, and are not read: {listed(hidden)}.")
    if table.source.remark:
        remarks.append(table.source.remark)
    return remarks


def _choose_rows(understanding: Understanding, table: FileTable, answers: Answers) -> None:
    """A long table may hold several analytes, and the grid takes one. Ask which, and leave the other rows out."""
    for column in understanding.columns:
        if column.role != IGNORED or not tells_rows_apart(table.headings[column.place]):
            continue
        names = [name for name in dict.fromkeys(row.at(column.place) for row in table.rows) if name]
        if len(names) < 2:
            continue
        choices = [*(Choice(name, name) for name in names[:_MOST_CHOICES]), Choice(_ALL_ROWS, "All rows")]
        text = f"The column “{column.name}” has {listed(names)}. Which rows are to be read?"
        answer = understanding.ask(f"rows.{column.place}", ErrorCode.AMBIGUOUS_ROWS, text, choices, answers)
        if answer in ("", _ALL_ROWS):
            continue
        chosen = []
        name = ""
        for row in table.rows:
            name = row.at(column.place) or name  # it may be written only where it changes
            if name == answer:
                chosen.append(row)
            else:
                table.leave_out(row, Reason.NOT_CHOSEN)
        table.rows = chosen


class _GridReader:
    """Reads the rows of one table, whose columns have their roles."""

    def __init__(
        self, table: FileTable, wanted: Sequence[Wanted], answers: Answers, understanding: Understanding
    ) -> None:
        self.table = table
        self.wanted = {column.key: column for column in wanted}
        self.answers = answers
        self.understanding = understanding
        self.columns = [column for column in understanding.columns if column.role in self.wanted]
        self.unit_place = next((column.place for column in understanding.columns if column.role == UNIT), None)
        self.sign = table.decimal_sign(answers.get("decimal", ""))
        self.clock = self._clock()
        self.u = with_part(wanted, "u")
        self.expanded_u = with_part(wanted, "expanded_u")
        self.k = with_part(wanted, "k")
        self.coverages: dict[int, str] = {}  # by the place of a column
        self.units: dict[str, str] = {}  # by a key that takes any unit, the first one that it was given

    def read(self) -> list[GridRow]:
        rows = [grid_row for row in self.table.rows for grid_row in self._rows_of(row)]
        for key, unit in self.units.items():
            self._remark(f"{self.wanted[key].label} is in {unit} in the table, and is not converted.")
        asking.ask_decimal_sign(self.understanding, self.sign, self.answers)
        return rows

    def _remark(self, text: str) -> None:
        if text not in self.understanding.remarks and len(self.understanding.remarks) < 20:
            self.understanding.remarks.append(text)

    def _rows_of(self, row: FileRow) -> list[GridRow]:
        shared = GridRow(row.line, {}, {})
        repeats = []
        counts: dict[str, int] = {}
        for column in self.columns:
            wanted = self.wanted[column.role]
            if wanted.repeats == "rows":
                repeats.append(column)
            elif wanted.repeats == "columns":
                self._fill(shared, f"{wanted.key}.{counts.get(wanted.key, 0)}", column, row)
                counts[wanted.key] = counts.get(wanted.key, 0) + 1
            else:
                self._fill(shared, wanted.key, column, row)
        rows = []
        for column in repeats:
            own = GridRow(row.line, dict(shared.texts), dict(shared.cells))
            self._fill(own, column.role, column, row)
            if own.texts[column.role] or len(repeats) == 1:
                rows.append(own)
        rows = [each for each in rows or [shared] if any(each.texts.values())]
        if not rows and self.columns:
            self.table.leave_out(row, Reason.NO_VALUE)
        return rows

    def _fill(self, target: GridRow, key: str, column: TableColumn, row: FileRow) -> None:
        wanted = self.wanted[column.role]
        cell = cell_of(row.at(column.place))
        if target.texts.get(key) and not cell.text:
            return
        target.cells[key] = cell
        if wanted.kind == "text":
            target.texts[key] = cell.text
        elif cell.kind in (CellKind.EMPTY, CellKind.MISSING):
            target.texts[key] = ""
        elif wanted.kind == "date":
            target.texts[key] = self._date(cell, row.line)
        else:
            self._fill_number(target, key, column, row)

    def _fill_number(self, target: GridRow, key: str, column: TableColumn, row: FileRow) -> None:
        wanted = self.wanted[column.role]
        cell = target.cells[key]
        if wanted.part in ("u", "expanded_u"):
            cell = cell_of(re.sub(r"^(±|\+/?-)\s*", "", cell.text))
        target.texts[key] = cell.text
        if cell.kind != CellKind.NUMBER:
            self._remark(f"Line {row.line}: “{cell.text[:40]}” under {wanted.label} is not a number.")
            return
        unit = cell.unit
        if not unit and wanted.part in ("value", "u", "expanded_u"):
            unit = row.at(self.unit_place)
        if unit and not self._takes(wanted, unit):
            target.texts[key] = f"{cell.number} {unit}"
            self._remark(f"{wanted.label} cannot be in {unit}. Convert those values.")
            return
        try:
            cell = with_plain_numbers(cell, self.sign, row.line, wanted.label, is_below_1000=wanted.is_below_1000)
        except ReadError as error:
            self._remark(str(error))
            return
        target.cells[key] = cell
        target.texts[key] = cell.number
        if wanted.part in ("u", "expanded_u"):
            target.texts[key] = ""
            self._fill_uncertainty(target, cell.number, self._coverage(column), row)
        elif cell.u or cell.plus_minus:
            self._fill_uncertainty_in_cell(target, cell, column, row)

    def _takes(self, wanted: Wanted, unit: str) -> bool:
        if wanted.unit is None:
            return is_same_unit(unit, self.units.setdefault(wanted.key, unit))
        return is_same_unit(unit, wanted.unit)

    def _fill_uncertainty_in_cell(self, target: GridRow, cell: Cell, column: TableColumn, row: FileRow) -> None:
        has_own_column = any(self.wanted[other.role].part in ("u", "expanded_u") and row.at(other.place)
                             for other in self.columns)  # fmt: skip
        if self.wanted[column.role].part != "value" or not (self.u or self.expanded_u) or has_own_column:
            self._remark(f"The uncertainties within the cells of “{column.name}” are left out.")
        elif cell.u:
            self._fill_uncertainty(target, cell.u, column.k or "1", row)
        else:
            self._fill_uncertainty(target, cell.plus_minus, self._coverage(column), row)

    def _fill_uncertainty(self, target: GridRow, number: str, k: str, row: FileRow) -> None:
        """Put an uncertainty into the columns that the grid has for it. `k` is empty while it is being asked."""
        if not k:
            return
        if k != _OWN_K and Decimal(k) == 1 and self.u:
            target.texts[self.u.key] = number
        elif self.expanded_u and (self.k or k == _OWN_K):
            target.texts[self.expanded_u.key] = number
            if self.k and k != _OWN_K and not target.texts.get(self.k.key):
                target.texts[self.k.key] = k
        elif self.u:
            target.texts[self.u.key] = plain(Context(prec=max(len(number), 6)).divide(Decimal(number), Decimal(k)))
            self._remark(f"Each expanded uncertainty is divided by k = {k}, which gives u.")
        elif self.expanded_u:
            target.texts[self.expanded_u.key] = f"{number} (k = {k})"
            self._remark(f"Line {row.line}: There is no column here for the coverage factor.")

    def _coverage(self, column: TableColumn) -> str:
        """The k of a column's uncertainties: 1 for u, or `_OWN_K` if each row has its own; empty if it is asked."""
        if column.place not in self.coverages:
            self.coverages[column.place] = self._known_coverage(column) or self._ask_coverage(column)
        return self.coverages[column.place]

    def _known_coverage(self, column: TableColumn) -> str:
        heading = self.table.headings[column.place]
        part = self.wanted[column.role].part
        if heading.k and Decimal(heading.k) >= 1:
            return heading.k
        has_k_column = self.k is not None and any(other.role == self.k.key for other in self.columns)
        is_chosen = not heading.text or self.answers.get(f"column.{column.place}") == column.role
        if part == "expanded_u":
            # Where every heading is in capitals, U may be u.
            others = [other.text for other in self.table.headings if len(other.text) > 2]
            may_be_u = (
                heading.name == "U" and not heading.is_expanded and bool(others) and all(map(str.isupper, others))
            )
            return "" if may_be_u and not (has_k_column or is_chosen) else _OWN_K
        if part == "u" and not says_expanded(heading) and (is_chosen or not is_uncertainty_of_unknown_kind(heading)):
            return "1"
        if part == "value" and re.search(r"±\s*u\b", heading.name):
            return "1"
        return ""

    def _ask_coverage(self, column: TableColumn) -> str:
        choices = [Choice("1", "The standard uncertainty, u"), Choice("2", "The expanded uncertainty, U, with k = 2")]
        if self.expanded_u:
            choices.append(Choice(_OWN_K, "The expanded uncertainty, U, with each row's own k"))
        text = f"Is “{column.name}” the standard uncertainty u, or the expanded uncertainty U?"
        if self.wanted[column.role].part == "value":
            text = (
                f"Is the number after ± in “{column.name}” the standard uncertainty u, or the expanded uncertainty U?"
            )
        key = f"coverage.{column.place}"
        return self.understanding.ask(key, ErrorCode.AMBIGUOUS_UNCERTAINTY, text, choices, self.answers)

    def _clock(self) -> Clock:
        places = [column.place for column in self.columns if self.wanted[column.role].kind == "date"]
        texts = [row.at(place) for row in self.table.rows for place in places]
        clock = Clock(texts)
        doubtful = next((text for text in texts if day_in(text, "dmy") != day_in(text, "mdy")), None)
        if doubtful is None or len(clock.possible_orders) < 2:
            return clock
        choices = [Choice(order, f"{name.capitalize()}: {day_in(doubtful, order)}") for order, name in ORDERS.items()]
        text = f"Which date is “{doubtful}”? Give the date order: day first or month first."
        order = self.understanding.ask("date_order", ErrorCode.AMBIGUOUS_DATE_ORDER, text, choices, self.answers)
        return Clock(texts, order or "dmy")

    def _date(self, cell: Cell, line: int) -> str:
        if is_date(cell.text):
            return str(self.clock.read(cell.text, line).date())
        month = month_in(cell.text)
        if month:
            return f"{month:%Y-%m}"
        counted = day_of_count(cell.text)
        if counted:
            self._remark(f"Line {line}: {cell.text} is taken as Excel's count of days, which is {counted.date()}.")
            return str(counted.date())
        self._remark(f"Line {line}: “{cell.text[:40]}” is not a date.")
        return cell.text
