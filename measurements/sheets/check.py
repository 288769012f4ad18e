"""What can be said about a sheet while it is typed: what is wrong, and what follows from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from batches.models import Batch, Bottle
from measurements.sheets.cells import Row
from measurements.sheets.parsing import Parsed, at_cells
from metrology.documents import Problem

_REQUIRED = "This value is required."


class Note(NamedTuple):
    """A derived value or a remark, shown with the row of the cell at `path`."""

    path: str
    text: str
    tone: Literal["value", "guide", "warning"] = "value"
    url: str = ""
    advised: float | None = None  # what a guide says that its cell should come to


@dataclass
class SheetCheck:
    problems: list[Problem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    bottles: dict[str, Bottle] = field(default_factory=dict)  # by the path of their row
    rejected_bottles: set[str] = field(default_factory=set)  # the paths of those that do not count

    def add(self, problems: Iterable[Problem]) -> None:
        """One message a cell: a value that was set aside as wrong is not also missing."""
        for problem in problems:
            if problem.key not in {known.key for known in self.problems}:
                self.problems.append(problem)

    def add_consequence(self, parsed: Parsed, problem: Problem) -> None:
        """Add what the science found in a row, unless it only misses a cell that is already reported."""
        reported = any(known.key.startswith(f"{parsed.row.path}.{problem.path[0]}") for known in parsed.problems)
        if not (problem.missing and reported):
            self.add(at_cells(parsed.row, problem))

    def refuse(self, row: Row, key: str, message: str) -> None:
        self.add([Problem((row.path, key), message)])

    def require(self, row: Row, keys: Iterable[str]) -> None:
        self.add(Problem((row.path, key), _REQUIRED, missing=True) for key in keys if key not in row.cells)

    def forbid(self, row: Row, keys: Iterable[str]) -> None:
        self.add(Problem((row.path, key), "This run has no such value.") for key in keys if key in row.cells)

    def is_faulty(self, row: Row) -> bool:
        return any(problem.path[0] == row.path for problem in self.problems)

    def find_bottles(self, batch: Batch, numbered: Sequence[tuple[Row, int]]) -> None:
        stored = {bottle.number: bottle for bottle in batch.bottles.filter(number__in=[n for _, n in numbered])}
        for row, number in numbered:
            if "rejected" in row.cells:
                self.rejected_bottles.add(row.path)
            if number in stored or not batch.is_own:  # a past or bought batch gets its bottles as they are measured
                self.bottles[row.path] = stored.get(number) or Bottle(batch=batch, number=number, reserved=True)
            else:
                self.refuse(row, "number", f"{batch} has bottles 1 to {batch.bottle_count}.")
