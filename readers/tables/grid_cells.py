"""The cells of a table as a grid holds them: plain numbers in its units, with u or U, and dates in one spelling."""

import re
from collections.abc import Sequence
from decimal import Context, Decimal
from typing import NamedTuple

from readers.codes import ErrorCode
from readers.dates import ORDERS, Clock, day_in, day_of_count, is_date, month_in, time_of_day
from readers.model import ReadError
from readers.numbers import PLAIN, THOUSANDS_OR_THREE_DECIMALS, plain
from readers.source import FileRow
from readers.tables import asking
from readers.tables.cells import Cell, CellKind, cell_of, with_plain_numbers
from readers.tables.grid_columns import ANY_UNCERTAINTY, ANY_VALUE, UNIT, column_key
from readers.tables.grid_units import UnitJudge, times_power_of_ten
from readers.tables.layout import FileTable
from readers.tables.model import Answers, Choice, TableColumn, Understanding
from readers.tables.wanted import (
    Part,
    Wanted,
    is_uncertainty_of_unknown_kind,
    quantities_among,
    says_expanded,
    with_part,
)

_OWN_K = "other"
_UNCERTAINTIES: tuple[Part, ...] = ("u", "expanded_u")
_MOST_REMARKS = 20
_SIGN_OF_A_LIMIT = re.compile(r"[<>≤≥＜＞]=?")


class GridRow(NamedTuple):
    """One row for the grid. A wide table gives several from one line."""

    line: int
    texts: dict[str, str]  # by the grid's keys: plain numbers, dates as in ISO 8601, and anything else as written
    cells: dict[str, Cell]  # by the same keys, the parts of the cells that those came from


class Source(NamedTuple):
    """A column of the table, with the column of the grid that takes its cell, and the key under which it does."""

    column: TableColumn
    wanted: Wanted
    key: str


class CellReader:
    """Reads the cells of one table, whose columns have their roles."""

    def __init__(
        self, table: FileTable, wanted: Sequence[Wanted], answers: Answers, understanding: Understanding
    ) -> None:
        self.table = table
        self.wanted = {column.key: column for column in wanted}
        self.answers = answers
        self.understanding = understanding
        self.columns = [column for column in understanding.columns if column.role in self.wanted]
        self.roles = {column.role for column in self.columns}
        self.unit_place = next((column.place for column in understanding.columns if column.role == UNIT), None)
        self.sign = table.decimal_sign(answers.get("decimal", ""))
        self.units = UnitJudge(understanding, answers)
        self.clock = self._clock()
        self.value = with_part(wanted, "value")
        self.own_unit = with_part(wanted, "unit")  # if each row of the grid has its own
        self.k = with_part(wanted, "k")
        # By part and by the key of their value, which is empty for a grid's only value.
        self.uncertainties = {(column.part, column.uncertainty_of): column for column in wanted}
        self.coverages: dict[int, str] = {}  # by the place of a column

    def fill(self, target: GridRow, source: Source, row: FileRow) -> None:
        """Put one cell of the table's row into the grid's row."""
        cell = cell_of(row.at(source.column.place))
        if source.column.doubt:
            cell = cell_of("")  # its role is only a proposal, which must raise no further questions
        if target.texts.get(source.key) and not cell.text:
            return
        target.cells[source.key] = cell
        if source.wanted.kind == "text":
            target.texts[source.key] = cell.text
        elif cell.kind in (CellKind.EMPTY, CellKind.MISSING):
            target.texts.setdefault(source.key, "")
        elif source.wanted.kind == "date":
            target.texts[source.key] = self._date(cell, row.line)
        elif source.wanted.kind == "time":
            target.texts[source.key] = self._time(cell, row.line)
        else:
            self._fill_number(target, source, row)

    def finish(self) -> None:
        """Ask what only all cells together could have settled."""
        asking.ask_decimal_sign(self.understanding, self.sign, self.answers)

    def _remark(self, text: str) -> None:
        if text not in self.understanding.remarks and len(self.understanding.remarks) < _MOST_REMARKS:
            self.understanding.remarks.append(text)

    # Numbers

    def _fill_number(self, target: GridRow, source: Source, row: FileRow) -> None:
        wanted = source.wanted
        cell = target.cells[source.key]
        if wanted.part in _UNCERTAINTIES:
            cell = cell_of(re.sub(r"^(±|\+/?-)\s*", "", cell.text))
        target.texts[source.key] = cell.text
        is_limit = cell.kind == CellKind.LIMIT and wanted.takes_limits
        if cell.kind != CellKind.NUMBER and not is_limit:
            self._remark(f"Line {row.line}: “{cell.text[:40]}” under {wanted.label} is not a number.")
            return
        if not cell.number:
            return  # such as n.d.
        unit = cell.unit or self._unit(source, row)
        if self.own_unit and unit and wanted.part in ("value", *_UNCERTAINTIES):
            target.texts[self.own_unit.key] = target.texts.get(self.own_unit.key) or unit
            wanted = wanted._replace(unit=target.texts[self.own_unit.key])
        exponent = self.units.exponent(wanted, unit)
        if exponent is None:
            target.texts[source.key] = ""
            return
        try:
            cell = self._converted(cell, wanted, exponent, row.line)
        except ReadError as error:
            self._remark(str(error))
            return
        target.cells[source.key] = cell
        target.texts[source.key] = cell.number
        if is_limit:
            target.texts[source.key] = "".join(_SIGN_OF_A_LIMIT.findall(cell.text)[:1]) + cell.number
        elif wanted.part == "bottle":
            target.texts[source.key] = re.sub(r"\.0+$", "", cell.number)  # as some programs write a whole number
        elif wanted.part in _UNCERTAINTIES:
            target.texts[source.key] = ""
            self._fill_uncertainty(target, source, cell.number, self._coverage(source))
        elif cell.u or cell.plus_minus:
            self._fill_uncertainty_in_cell(target, cell, source, row)

    def _converted(self, cell: Cell, wanted: Wanted, exponent: int, line: int) -> Cell:
        is_below_1000 = False
        if wanted.largest is not None and THOUSANDS_OR_THREE_DECIMALS.fullmatch(cell.number):
            as_thousands = Decimal(re.sub("[^0-9]", "", cell.number)).scaleb(exponent)
            is_below_1000 = float(as_thousands) > wanted.largest
        cell = with_plain_numbers(cell, self.sign, line, wanted.label, is_below_1000=is_below_1000)
        return cell._replace(
            number=times_power_of_ten(cell.number, exponent),
            u=times_power_of_ten(cell.u, exponent),
            plus_minus=times_power_of_ten(cell.plus_minus, exponent),
        )

    def _unit(self, source: Source, row: FileRow) -> str:
        """The unit of a cell that has none in it. An uncertainty with no unit of its own has that of its value."""
        if source.column.unit:
            return source.column.unit
        value_key = source.wanted.uncertainty_of
        if source.wanted.part in _UNCERTAINTIES and self.value and not value_key:
            value_key = self.value.key
        if source.column.role == ANY_UNCERTAINTY:
            value_key = ANY_VALUE
        for column in self.understanding.columns:
            if column.role == value_key:
                return cell_of(row.at(column.place)).unit or column.unit or row.at(self.unit_place)
        if source.wanted.part == "value" or source.column.role == ANY_VALUE or self._is_only_quantity(source):
            return row.at(self.unit_place)
        return ""

    def _is_only_quantity(self, source: Source) -> bool:
        """Whether a column of units can only be about this column, in a grid that has no column for the value."""
        if self.unit_place is None or self.value:
            return False
        return quantities_among([self.wanted[key] for key in self.roles]) == [source.wanted]

    # Uncertainties

    def _uncertainty(self, part: Part, source: Source) -> Wanted | None:
        """The grid's column for u or for U that belongs with this value, or with this uncertainty."""
        wanted = source.wanted
        if wanted.part in ("value", *_UNCERTAINTIES):
            return self.uncertainties.get((part, wanted.uncertainty_of))
        return self.uncertainties.get((part, wanted.key))

    def _fill_uncertainty_in_cell(self, target: GridRow, cell: Cell, source: Source, row: FileRow) -> None:
        places = [self._uncertainty(part, source) for part in _UNCERTAINTIES]
        keys = [wanted.key for wanted in places if wanted]
        has_own_column = any(row.at(other.place) for other in self.columns if other.role in keys)
        if not keys or has_own_column:
            self._remark(f"The uncertainties within the cells of “{source.column.name}” are left out.")
        elif cell.u:
            self._fill_uncertainty(target, source, cell.u, source.column.k or "1")
        else:
            self._fill_uncertainty(target, source, cell.plus_minus, self._coverage(source))

    def _fill_uncertainty(self, target: GridRow, source: Source, number: str, k: str) -> None:
        """Put an uncertainty into the columns that the grid has for it. `k` is empty while it is being asked."""
        if not k:
            return
        u = self._uncertainty("u", source)
        expanded_u = self._uncertainty("expanded_u", source)
        if k == _OWN_K:
            assert expanded_u
            target.texts[expanded_u.key] = number
        elif u and (Decimal(k) == 1 or not (expanded_u and self.k)):
            target.texts[u.key] = _with_coverage(number, given_k=k, wanted_k="1")
            if Decimal(k) != 1:
                self._remark(f"Each expanded uncertainty is divided by k = {k}, which gives u.")
        elif expanded_u:
            target.texts[expanded_u.key] = self._with_k_of_its_row(target, expanded_u, number, k)
            if u:
                self._remark(f"The uncertainties are taken as U with k = {k}. So each u is U divided by {k}.")

    def _with_k_of_its_row(self, target: GridRow, expanded_u: Wanted, number: str, k: str) -> str:
        """An expanded uncertainty with the k that its row has. A row that has none yet takes this one."""
        rows_k = expanded_u.k
        if self.k:
            if not target.texts.get(self.k.key):
                target.texts[self.k.key] = k
            rows_k = target.texts[self.k.key]
        if not PLAIN.fullmatch(rows_k) or not Decimal(rows_k):
            self._remark(f"Line {target.line}: There is no place here for the coverage factor k = {k}.")
            return f"{number} (k = {k})"
        if Decimal(k) != Decimal(rows_k):
            self._remark(f"{expanded_u.label} is converted from k = {k} to k = {rows_k}.")
        return _with_coverage(number, given_k=k, wanted_k=rows_k)

    def _coverage(self, source: Source) -> str:
        """The k of a column's uncertainties: 1 for u, or `_OWN_K` if each row has its own; empty if it is asked."""
        place = source.column.place
        if place not in self.coverages:
            self.coverages[place] = self._known_coverage(source) or self._ask_coverage(source)
        return self.coverages[place]

    def _known_coverage(self, source: Source) -> str:
        heading = self.table.headings[source.column.place]
        part = source.wanted.part
        if heading.k and Decimal(heading.k) >= 1:
            return heading.k
        is_chosen = not heading.text or self.answers.get(column_key(source.column.place)) == source.column.role
        if part == "expanded_u":
            has_k_column = self.k is not None and self.k.key in self.roles
            if has_k_column or is_chosen:
                return _OWN_K
            # Where every heading is in capitals, U may be u.
            others = [other.text for other in self.table.headings if len(other.text) > 2]
            are_capitals = bool(others) and all(map(str.isupper, others))
            may_be_u = are_capitals and heading.name == "U" and not heading.is_expanded
            if may_be_u or not (says_expanded(heading) or heading.name in source.wanted.names):
                return ""
            # The heading says U, and nothing gives its k.
            return "" if self.k else _OWN_K
        if part == "u" and not says_expanded(heading) and (is_chosen or not is_uncertainty_of_unknown_kind(heading)):
            return "1"
        if part not in _UNCERTAINTIES and re.search(r"±\s*u\b", heading.name):
            return "1"
        return ""

    def _ask_coverage(self, source: Source) -> str:
        choices = [Choice("1", "The standard uncertainty, u"), Choice("2", "The expanded uncertainty, U, with k = 2")]
        if self._uncertainty("expanded_u", source) and self.k:
            choices.append(Choice(_OWN_K, "The expanded uncertainty, U, with each row's own k"))
        name = source.column.name
        text = f"Is “{name}” the standard uncertainty u, or the expanded uncertainty U?"
        if source.wanted.part not in _UNCERTAINTIES:
            text = f"Is the number after ± in “{name}” the standard uncertainty u, or the expanded uncertainty U?"
        elif says_expanded(self.table.headings[source.column.place]):
            text = f"The table gives no coverage factor k for “{name}”. What is that column?"
        key = f"coverage.{source.column.place}"
        return self.understanding.ask(key, ErrorCode.AMBIGUOUS_UNCERTAINTY, text, choices, self.answers)

    # Dates and times

    def _clock(self) -> Clock:
        places = [column.place for column in self.columns if self.wanted[column.role].kind in ("date", "time")]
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
            self._remark(f"Line {line}: “{cell.text}” has no day, so it is known only to the month.")
            return f"{month:%Y-%m}"
        counted = day_of_count(cell.text)
        if counted:
            self._remark(f"Line {line}: {cell.text} is taken as Excel's count of days, which is {counted.date()}.")
            return str(counted.date())
        self._remark(f"Line {line}: “{cell.text[:40]}” is not a date.")
        return cell.text

    def _time(self, cell: Cell, line: int) -> str:
        if is_date(cell.text) and ":" in cell.text:
            return self.clock.read(cell.text, line).isoformat()
        counted = day_of_count(cell.text)
        if counted:
            self._remark(f"Line {line}: {cell.text} is taken as Excel's count of days, which is {counted}.")
            return counted.isoformat()
        if cell.kind == CellKind.TIME and not re.fullmatch(r"[0-9]{2}:[0-9]{2}", cell.text):
            return time_of_day(cell.text, line).isoformat("seconds")
        return cell.text


def _with_coverage(number: str, *, given_k: str, wanted_k: str) -> str:
    """An uncertainty that has one coverage factor, as it would be with another."""
    if Decimal(given_k) == Decimal(wanted_k):
        return number
    return plain(Context(prec=max(len(number), 6)).divide(Decimal(number) * Decimal(wanted_k), Decimal(given_k)))
