"""A file or a pasted block as the rows of a grid that names the columns it wants."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from readers.codes import ErrorCode, WarningCode
from readers.source import FileRow, FileText, texts_of
from readers.tables import asking
from readers.tables.cells import MEASURED_KINDS, MISSING, CellKind, cell_of
from readers.tables.grid_cells import CellReader, GridRow, Source
from readers.tables.grid_columns import ANY_UNCERTAINTY, ANY_VALUE, QUANTITY, UNIT, ColumnMatcher, takes_long_tables
from readers.tables.grid_constants import given_for_all, named_above
from readers.tables.headings import heading_of
from readers.tables.layout import FileTable, find_table, listed
from readers.tables.model import IGNORED, Answers, Choice, Reason, Understanding
from readers.tables.vocabulary import names_a_quantity, tells_rows_apart
from readers.tables.wanted import Wanted, named_by, quantities_among, quantity_named

KEEP = "keep"  # the answer under the key row.LINE that keeps a row which looks like a summary or a note
_ALL_ROWS = "(all)"
_MOST_CHOICES = 100
_BATCH = Wanted("batch", ["Batch"], part="batch")


@dataclass
class GridTable:
    """What a table gives a grid. It has no rows while a question is open."""

    understanding: Understanding
    rows: list[GridRow] = field(default_factory=list)
    for_all: dict[str, str] = field(default_factory=dict)  # by key, what no column gives, and every row has


def read_for_grid(
    content: bytes | str, wanted: Sequence[Wanted], answers: Answers | None = None, *, start: int = 0
) -> GridTable:
    r"""Read a file's bytes, or a pasted text, with the answers that were given so far.

    Columns go by their headings or, if there are none, by the order of `wanted`, from the place `start` in it. A
    cell that cannot be what its column wants, such as a word among numbers, stays as written, for the grid to refuse.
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
        content = _pasted(content)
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
    for_all = _match_columns(understanding, table, wanted, answers, start)
    _choose_rows(understanding, table, answers)
    rows = _RowReader(table, wanted, answers, understanding).read()
    understanding.left_out.sort()
    if understanding.open_questions:
        return GridTable(understanding, for_all=for_all)
    for row in rows:
        row.texts.update(for_all)
    return GridTable(understanding, rows, for_all)


def _match_columns(
    understanding: Understanding, table: FileTable, wanted: Sequence[Wanted], answers: Answers, start: int
) -> dict[str, str]:
    """Give each column its role. Gives, by key, what holds for all rows in the place of a column."""
    above = named_above(table, wanted)
    for_all = above | given_for_all(wanted, answers)
    needed = [column._replace(is_required=False) if column.key in for_all else column for column in wanted]
    ColumnMatcher(table, needed, answers, start).describe(understanding)
    for column in understanding.columns:
        for_all.pop(column.role, None)
    for each in wanted:
        if each.key in above and for_all.get(each.key) == above[each.key]:
            understanding.remarks.append(f"{each.label} is named above the table: {above[each.key]}.")
    return for_all


def _pasted(text: str) -> bytes:
    """A pasted block as a file. It is never cut off, and a spreadsheet puts tabs between its cells, not commas."""
    lines = re.split(r"\r\n|\r|\n", text)
    kinds = [cell_of(line.strip()).kind for line in lines if "," in line]
    if "\t" not in text and kinds and MEASURED_KINDS.issuperset(kinds):
        lines = [f"{line}\t" for line in lines]
    return "\n".join([*lines, ""]).encode(errors="replace")


def _table_in(source: FileText, wanted: Sequence[Wanted], answers: Answers) -> FileTable:
    is_long_possible = takes_long_tables(wanted)

    def is_known(text: str) -> bool:
        heading = heading_of(text)
        return named_by(heading, wanted) is not None or (is_long_possible and names_a_quantity(heading))

    kept_keys = [key for key, answer in answers.items() if answer == KEEP and re.fullmatch(r"row\.[0-9]{1,8}", key)]
    kept_lines = {int(key.removeprefix("row.")) for key in kept_keys}
    chosen_line = asking.chosen_line(answers)
    table = find_table(source, is_known, heading_line=chosen_line, kept_lines=kept_lines)
    if chosen_line is None and _has_names_as_headings(table, wanted):
        return find_table(source, is_known, heading_line=0, kept_lines=kept_lines)
    return table


def _has_names_as_headings(table: FileTable, wanted: Sequence[Wanted]) -> bool:
    """Whether the only known headings, such as "Sample 1" or "X", promise numbers and stand over names."""
    stand_over_names = []
    for place, heading in enumerate(table.headings):
        column = named_by(heading, wanted)
        if column and not heading.text.isdecimal():
            kinds = {cell_of(text).kind for text in table.first_cells(place)}
            stand_over_names.append(column.kind == "number" and column.part != "bottle" and kinds == {CellKind.TEXT})
    return bool(stand_over_names) and all(stand_over_names)


def _remarks(sources: Sequence[FileText], table: FileTable) -> list[str]:
    remarks = [warning.message for warning in table.warnings if warning.code != WarningCode.SUMMARY_ROW_LEFT_OUT]
    hidden = [f"“{each.sheet}”" for each in sources if each.is_hidden and each is not table.source]
    if hidden:
        remarks.append(f"These sheets are hidden in the workbook, and are not read: {listed(hidden)}.")
    if table.source.remark:
        remarks.append(table.source.remark)
    return remarks


def _choose_rows(understanding: Understanding, table: FileTable, answers: Answers) -> None:
    """A long table may hold several analytes or batches, and the grid takes one. Ask which, and leave out the rest."""
    for column in understanding.columns:
        heading = table.headings[column.place]
        if column.role != IGNORED or not (tells_rows_apart(heading) or named_by(heading, [_BATCH])):
            continue
        names = [name for name in dict.fromkeys(row.at(column.place) for row in table.rows) if name]
        if len(names) < 2 or _repeats_a_used_column(column.place, understanding, table):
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


def _repeats_a_used_column(place: int, understanding: Understanding, table: FileTable) -> bool:
    """A wide table may give its first column again at its right edge."""
    used = [column.place for column in understanding.columns if column.role != IGNORED]
    return any(all(row.at(place) == row.at(other) for row in table.rows) for other in used)


class _RowReader:
    """Makes the grid's rows from those of one table, whose columns have their roles."""

    def __init__(
        self, table: FileTable, wanted: Sequence[Wanted], answers: Answers, understanding: Understanding
    ) -> None:
        self.table = table
        self.wanted = {column.key: column for column in wanted}
        self.answers = answers
        self.understanding = understanding
        self.cells = CellReader(table, wanted, answers, understanding)
        self.shared: list[Source] = []  # what all rows from one line get
        self.repeats: list[list[Source]] = []  # what each of them gets for itself
        counts: Counter[str] = Counter()
        for column in understanding.columns:
            if column.role in self.wanted:
                self._add_source(Source(column, self.wanted[column.role], column.role), counts[column.role])
                counts[column.role] += 1
        self.shared.sort(key=lambda source: source.wanted.part not in ("k", "unit"))  # other cells need these

    def _add_source(self, source: Source, count_before: int) -> None:
        if source.wanted.repeats == "columns":
            self.shared.append(source._replace(key=f"{source.key}.{count_before}"))
        elif source.wanted.repeats == "rows":
            if count_before == len(self.repeats):
                self.repeats.append([])
            self.repeats[count_before].append(source)
        else:
            self.shared.append(source)

    def read(self) -> list[GridRow]:
        roles = {column.role: column.place for column in self.understanding.columns}
        if QUANTITY in roles and ANY_VALUE in roles:
            rows = self._rows_of_long_table(roles[QUANTITY])
        else:
            rows = [grid_row for row in self.table.rows for grid_row in self._rows_of(row)]
        self.cells.finish()
        return rows

    def _filled(self, start: GridRow, sources: Sequence[Source], row: FileRow) -> GridRow:
        filled = GridRow(row.line, dict(start.texts), dict(start.cells))
        for source in sources:
            self.cells.fill(filled, source, row)
        return filled

    def _rows_of(self, row: FileRow) -> list[GridRow]:
        shared = self._filled(GridRow(row.line, {}, {}), self.shared, row)
        repeats = [self._filled(shared, sources, row) for sources in self.repeats]
        rows = []
        for own, sources in zip(repeats, self.repeats, strict=True):
            if any(own.texts[source.key] for source in sources):
                rows.append(own)
        if not rows:
            rows = repeats[:1] or [shared]
        if any(rows[0].texts.values()):
            return rows
        if (self.shared or self.repeats) and not self.understanding.open_questions:
            self.table.leave_out(row, Reason.NO_VALUE)
        return []

    def _rows_of_long_table(self, quantity_place: int) -> list[GridRow]:
        """Each line has values of one quantity. Lines that agree in all else, such as their bottle, share a row."""
        value_columns = [column for column in self.understanding.columns if column.role == ANY_VALUE]
        named_rows = self._named_rows_with_values(quantity_place, [column.place for column in value_columns])
        names = list(dict.fromkeys(name for name, _ in named_rows if name))
        quantities = self._quantities(names, all_names={row.at(quantity_place) for row in self.table.rows})
        if not any(column.unit or column.role == UNIT for column in self.understanding.columns):
            self.understanding.remarks.append("A value that has no unit is taken to be in that of its column here.")
        rows: dict[tuple[tuple[str, ...], int], GridRow] = {}
        counts: Counter[tuple[tuple[str, ...], str]] = Counter()
        for name, row in named_rows:
            if name not in quantities:
                self.table.leave_out(row, Reason.NOT_WANTED)
                continue
            wanted = quantities[name]
            shared = self._filled(GridRow(row.line, {}, {}), self.shared, row)
            all_else = tuple(shared.texts.values())
            for column in value_columns:
                if not row.at(column.place) and len(value_columns) > 1:
                    continue
                target = rows.setdefault((all_else, counts[all_else, wanted.key]), self._filled(shared, [], row))
                self.cells.fill(target, Source(column, wanted, wanted.key), row)
                for source in self._uncertainty_sources(wanted):
                    self.cells.fill(target, source, row)
                counts[all_else, wanted.key] += 1
        return list(rows.values())

    def _uncertainty_sources(self, quantity: Wanted) -> list[Source]:
        """Where the uncertainty on a line of a long table comes from, and goes to."""
        columns = [column for column in self.understanding.columns if column.role == ANY_UNCERTAINTY]
        takers = [wanted for wanted in self.wanted.values() if wanted.uncertainty_of == quantity.key]
        return [Source(column, wanted, wanted.key) for column, wanted in zip(columns, takers, strict=False)]

    def _named_rows_with_values(self, quantity_place: int, value_places: list[int]) -> list[tuple[str, FileRow]]:
        named_rows = []
        name = ""
        for row in self.table.rows:
            name = row.at(quantity_place) or name  # it may be written only where it changes
            if all(row.at(place).casefold() in MISSING for place in value_places):
                self.table.leave_out(row, Reason.NO_VALUE)
            else:
                named_rows.append((name, row))
        return named_rows

    def _quantities(self, names: list[str], all_names: set[str]) -> dict[str, Wanted]:
        """The grid's column for each name of a quantity. One that is not known is asked about, if a column is free."""
        candidates = quantities_among(list(self.wanted.values()))
        quantities = {}
        for name in names:
            named = quantity_named(name, candidates)
            if named:
                quantities[name] = named
        in_table = [quantity_named(name, candidates) for name in all_names]
        choices = [Choice(column.key, column.label) for column in candidates if column not in in_table]
        if not choices:
            return quantities
        choices.append(Choice(IGNORED, "None: leave them out"))
        for index, name in enumerate(names[:_MOST_CHOICES]):
            if name not in quantities:
                text = f"Which column takes the values of “{name[:40]}”?"
                key = f"quantity.{index}"
                answer = self.understanding.ask(key, ErrorCode.AMBIGUOUS_QUANTITY, text, choices, self.answers)
                if answer in self.wanted:
                    quantities[name] = self.wanted[answer]
        return quantities
