"""How a procedure characterises one quantity that the laboratory has defined, apart from the batch's others."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from batches.materials.definitions import Quantity
from batches.models import Batch
from laboratory.toolkit.pages.records import Action
from measurements.runs.documents import Document

if TYPE_CHECKING:
    from uncertainty.evaluations.batch_standing import BatchStanding
    from uncertainty.evaluations.models import Evaluation
    from uncertainty.evaluations.standing import Standing
    from uncertainty.evaluations.subjects import Results


class Determined(NamedTuple):
    """What a procedure found for one quantity, unrounded and in the quantity's unit."""

    value: float
    u: float
    dof: float | None  # None is infinite
    measured_date: str  # of the first measurement, in ISO 8601


class QuantityCharacterisation(ABC):
    """Each `evaluation` below is of the document that `document` gives. Its topic is the quantity's key."""

    name: ClassVar[str]  # as the definition of a quantity offers it
    not_begun: ClassVar[str]  # sentences that say what a quantity lacks, and what to do
    method_passage: ClassVar[str]  # for the certificate; it must be true of every value that the procedure gives

    @abstractmethod
    def is_begun(self, standing: "BatchStanding", quantity: Quantity) -> bool:
        """Whether the batch has any records that are meant to give this quantity by this procedure."""

    @abstractmethod
    def document(self, standing: "BatchStanding", quantity: Quantity, results: "Results") -> Document:
        """The quantity's document. Raises `NoDocumentYet` if it has none."""

    @abstractmethod
    def determined(self, evaluation: "Evaluation") -> Determined:
        """What a finished evaluation gives."""

    @abstractmethod
    def next_step(self, standing: "BatchStanding", quantity: Quantity) -> Action | None:
        """What to do for a quantity that has no value yet."""

    @abstractmethod
    def basis(self, evaluation: "Evaluation") -> str:
        """What the value is based on, in a few words for a table, such as "3 runs"."""

    @abstractmethod
    def traceability(self, evaluations: "list[Evaluation]") -> str:
        """Sentences for the certificate that say what the records show of the traceability of these values."""

    def takes_over(self, standing: "BatchStanding", quantity: Quantity) -> bool:
        """Whether it gives this batch's value in the place of the quantity's own procedure."""
        return False

    def sources(self, standing: "BatchStanding", quantity: Quantity) -> "list[Standing]":
        """The standings of what the document reads, apart from runs."""
        return []

    def traceability_records(self, batch: Batch) -> dict[str, str]:
        """What `traceability` prints of records that no document holds, by a key that lasts as long as the record."""
        return {}

    def judgements(self, batch: Batch) -> Iterator[str]:
        """What people have excluded, corrected or voided in its own records, for the approver and the report."""
        yield from ()

    def coverage_notes(self, evaluation: "Evaluation") -> Iterator[str]:
        """Why the real coverage may be lower than the stated one."""
        yield from ()
