"""What can be said about a sheet while it is typed: what is wrong, and what follows from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from batches.models import Batch, Bottle
from measurements.sheets.cells import Row
from measurements.sheets.parsing import ParsedRow, at_cells
from metrology.documents import Problem, required


class Note(NamedTuple):
    """A derived value or a remark, shown with the row of the cell at `path`."""

    path: str
    text: str
    tone: Literal["value", "guide", "warning"] = "value"
    url: str = ""
    advised: float | None = None  # for a guide: the value that its cell should reach


@dataclass
class SheetCheck:
    """Gathers the problems and the notes of one sheet, and the bottles that its rows name."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    bottles: dict[str, Bottle] = field(default_factory=dict)  # by the path of their row
    rejected_bottles: set[str] = field(default_factory=set)  # the paths of the rows that do not count
    _faulty_keys: set[str] = field(default_factory=set)

    def add(self, problems: Iterable[Problem]) -> None:
        """Add problems, but only the first for each cell: a value that is wrong is not also reported as missing."""
        for problem in problems:
            if problem.key not in self._faulty_keys:
                self._faulty_keys.add(problem.key)
                self.problems.append(problem)

    def add_consequence(self, parsed: ParsedRow, problem: Problem) -> None:
        """Add a problem that `metrology` found in a row, unless it only misses a cell that is reported already."""
        cell_path = f"{parsed.row.path}.{problem.path[0]}"
        is_reported = any(known.key.startswith(cell_path) for known in parsed.problems)
        if not (problem.missing and is_reported):
            self.add(at_cells(parsed.row, problem))

    def refuse(self, row: Row, key: str, message: str) -> None:
        """Add a problem with one cell."""
        self.add([Problem((row.path, key), message)])

    def require(self, row: Row, keys: Iterable[str]) -> None:
        """Add a problem for each of these cells that is empty."""
        self.add(required(row.path, key) for key in keys if key not in row.cells)

    def forbid(self, row: Row, keys: Iterable[str]) -> None:
        """Add a problem for each of these cells that is filled."""
        for key in keys:
            if key in row.cells:
                self.refuse(row, key, "This run has no such value.")

    def note(self, path: str, text: str, *, is_warning: bool = False) -> None:
        """Show a derived value beside a cell's row."""
        if is_warning:
            self.warn(path, text)
        else:
            self.notes.append(Note(path, text))

    def warn(self, path: str, text: str) -> None:
        """Show a warning beside a cell's row. It does not stop the sheet from being recorded."""
        self.notes.append(Note(path, text, "warning"))

    def guide(self, path: str, text: str, advised: float | None = None) -> None:
        """Tell the operator what to do next, beside a cell's row."""
        self.notes.append(Note(path, text, "guide", advised=advised))

    def is_faulty(self, row: Row) -> bool:
        """Whether the row has a problem so far."""
        return any(problem.path[0] == row.path for problem in self.problems)

    def find_bottles(self, batch: Batch, numbered_rows: Sequence[tuple[Row, int]]) -> None:
        """Keep the bottle that each row names, and refuse a number that the batch does not have."""
        numbers = [number for _, number in numbered_rows]
        stored = {bottle.number: bottle for bottle in batch.bottles.filter(number__in=numbers)}
        for row, number in numbered_rows:
            if "rejected" in row.cells:
                self.rejected_bottles.add(row.path)
            if number in stored:
                self.bottles[row.path] = stored[number]
            elif batch.is_own:
                self.refuse(row, "number", f"{batch} has bottles 1 to {batch.bottle_count}.")
            else:
                # A past or bought batch gets its bottles as they are measured.
                stored[number] = Bottle(batch=batch, number=number, reserved=True)
                self.bottles[row.path] = stored[number]
