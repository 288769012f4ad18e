"""What a kind of run must say about its sheet."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from batches.models import Batch
from laboratory.models import Links
from measurements.models import Run
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import Cells, clean_cells, fitting_cells
from measurements.sheets.check import SheetCheck

R = TypeVar("R", bound=Run)


class Sheet(ABC, Generic[R]):
    sections: ClassVar[tuple[str, ...]]
    conditions: ClassVar[Collection[str]] = ()
    template: ClassVar[str]

    def __init__(self, run: R) -> None:
        self.run, self.cache = run, RecordCache()

    def clean(self, given: Mapping[str, str]) -> Cells:
        return clean_cells(given, self.sections, self.conditions)

    def fitting(self, given: Mapping[str, str]) -> Cells:
        return fitting_cells(given, self.sections, self.conditions)

    @abstractmethod
    def check(self, cells: Cells) -> SheetCheck:
        """A sheet that has no problems can be recorded."""

    @abstractmethod
    def layout(self, cells: Cells, reading_columns: int) -> dict[str, Any]:
        """The grids, and whatever else its template shows."""

    @abstractmethod
    def with_presets(self, cells: Cells) -> Cells:
        """With the rows that its set-up calls for."""

    def with_new_row(self, cells: Cells, section: str, subject: str = "") -> Cells:
        """`subject` tells which of a section's grids, where it has several."""
        return cells

    def for_bottles(self, batch: Batch, order: Sequence[int]) -> Cells:
        """A new sheet's rows for measuring these bottles, in this order."""
        return {}

    @abstractmethod
    def set_up_faults(self, links: Links, cells: Cells) -> Iterator[tuple[str, str]]:
        """By field, why the run's set-up, with these links, would not suit what its sheet holds."""

    def batch_faults(self, links: Links) -> Iterator[tuple[str, str]]:
        """For a sheet whose rows give a bottle's number alone, which another batch would read as its own."""
        if self.run.recorded_at and list(self.run.batches.all()) != list(links["batches"]):
            yield "batches", "Its recorded readings are of that batch's bottles. Abandon the run, and start another."

    def on_recording(self) -> None:
        """Copy into the run whatever setting must not change under it."""
