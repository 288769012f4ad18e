"""What a column's heading and first cells show about it, and the role that is proposed for it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from statistics import median

from readers.dates import day_of_count, is_date
from readers.numbers import parse_number
from readers.source import FileRow, key_of
from readers.tables import vocabulary
from readers.tables.cells import MEASURED_KINDS, CellKind, cell_of
from readers.tables.headings import Heading
from readers.tables.layout import FileTable
from readers.tables.meanings import ROLES
from readers.tables.model import IGNORED, Reason
from readers.tables.summaries import is_mean
from readers.tables.units import is_unit

_FEWEST_ROWS_FOR_A_PATTERN = 3


def _number(text: str) -> Decimal | None:
    try:
        return parse_number(cell_of(text).number)
    except ValueError:
        return None


class ColumnProfile:
    """One column, as its heading and its first 200 filled cells show it."""

    def __init__(self, table: FileTable, place: int) -> None:
        self.place = place
        self.heading: Heading = table.headings[place]
        self.name = self.heading.text or f"Column {place + 1}"
        self.texts = table.first_cells(place)
        self.cells = [cell for cell in map(cell_of, self.texts) if cell.kind != CellKind.MISSING]
        self._kinds = Counter(cell.kind for cell in self.cells)

    @property
    def unit(self) -> str:
        """The unit of its heading, or else the first one in a cell."""
        return self.heading.unit or next((cell.unit for cell in self.cells if cell.unit), "")

    @property
    def says_measured(self) -> bool:
        """Whether it has a unit, or its heading names something that is measured."""
        return is_unit(self.unit) or vocabulary.names_a_measurand(self.heading)

    @property
    def stem(self) -> str:
        """The key of a numbered heading without its number, which its repeats share; empty for any other."""
        numbered = re.fullmatch(r"(.*?)[0-9]{1,3}", key_of(self.heading.name))
        if numbered is None:
            return ""
        return f"{numbered[1]}#"

    @cached_property
    def numbers(self) -> list[Decimal]:
        numbers = (_number(cell.text) for cell in self.cells if cell.kind == CellKind.NUMBER)
        return [number for number in numbers if number is not None]

    @property
    def has_numbers(self) -> bool:
        """Whether at least half of its cells are numbers, limits or overloads."""
        return 2 * sum(self._kinds[kind] for kind in MEASURED_KINDS) >= len(self.cells) > 0

    @property
    def has_fractions(self) -> bool:
        """Whether any of its numbers is written with decimals."""
        return any(re.search(r"[.,]|[eE]-", cell.number) for cell in self.cells)

    @cached_property
    def has_dates(self) -> bool:
        return 2 * (sum(map(is_date, self.texts)) + self._kinds[CellKind.MONTH]) > len(self.texts)

    @property
    def has_any_date(self) -> bool:
        return bool(self._kinds[CellKind.DATE] or self._kinds[CellKind.MONTH])

    @property
    def has_times(self) -> bool:
        return 2 * self._kinds[CellKind.TIME] > len(self.cells)

    @property
    def has_day_counts(self) -> bool:
        """Whether every cell could be Excel's count of days."""
        return bool(self.texts) and all(map(day_of_count, self.texts))

    @property
    def goes_in_steps(self) -> bool:
        """Whether its numbers rise or fall in nearly equal steps, as a counter or an axis does."""
        steps = [later - earlier for earlier, later in pairwise(self.numbers)]
        if len(self.numbers) < _FEWEST_ROWS_FOR_A_PATTERN or not steps[0]:
            return False
        if self.has_fractions and len(steps) < 5:
            return False  # a few readings may do so by chance
        return all(abs(step - steps[0]) <= abs(steps[0]) / 10 for step in steps)

    @property
    def counts_rows(self) -> bool:
        """Whether each of its numbers is one more than the one before."""
        return len(self.numbers) > 1 and all(later - earlier == 1 for earlier, later in pairwise(self.numbers))

    @property
    def usual_size(self) -> Decimal:
        """The median of its numbers, without their signs; 0 if it has none."""
        return median([abs(number) for number in self.numbers] or [Decimal(0)])

    def is_mean_of(self, others: Sequence["ColumnProfile"], rows: Sequence[FileRow]) -> bool:
        """Whether it is the mean of the other columns, to its last digit, and no copy of one of them."""
        own_rows = [row for row in rows[:20] if row.at(self.place)]
        if len(own_rows) < 2:
            return False
        if not all(is_mean(row.at(self.place), [row.at(other.place) for other in others]) for row in own_rows):
            return False
        return all(any(row.at(other.place) != row.at(self.place) for row in own_rows) for other in others)


@dataclass(eq=False)
class Proposal:
    """A column of an uploaded table, while its role is being decided."""

    profile: ColumnProfile
    role: str = IGNORED
    reason: Reason | None = None
    doubt: str = ""
    is_settled: bool = False  # by a known heading, or by an answer
    is_answered: bool = False  # by an answer for this very column


def values_among(columns: Sequence[Proposal]) -> list[Proposal]:
    """The columns that would give readings."""
    return [column for column in columns if column.role not in ROLES]


def any_is(columns: Sequence[Proposal], *roles: str) -> bool:
    """Whether any column has one of these roles."""
    return any(column.role in roles for column in columns)
