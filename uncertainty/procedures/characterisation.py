"""How a procedure gets from a batch's records to its values, and what may stand in the way."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from batches.materials.definitions import Quantity
from batches.models import Batch
from measurements.runs.documents import Document

if TYPE_CHECKING:
    from uncertainty.evaluations.batch_standing import BatchStanding
    from uncertainty.evaluations.models import Evaluation
    from uncertainty.evaluations.subjects import Results


@dataclass(frozen=True, kw_only=True)
class CharacterisedValue:
    """One value of a batch, unrounded and in its quantity's unit, before homogeneity and stability are added."""

    quantity: Quantity
    name: str  # with its conditions, as the budget and the certificate call it
    value: float
    u: float
    expanded_u: float
    dof: float | None = None  # None is infinite
    temperature_c: float | None = None  # as measured
    nominal_temperature_c: float | None = None


class Characterisation(ABC):
    kind: ClassVar[str]  # of the document that joins a batch's results, in `metrology.kinds`
    missing_component_remedy: ClassVar[str] = ""  # where a component that a run's budget lacks is entered

    @abstractmethod
    def document(self, standing: "BatchStanding", results: "Results") -> Document:
        """The batch's document, from the evaluations that `results` gives. Raises `NoDocumentYet` if it has none."""

    @abstractmethod
    def values(self, evaluation: "Evaluation") -> list[CharacterisedValue]:
        """What a finished evaluation of that document gives."""

    @abstractmethod
    def measured_dates(self, evaluation: "Evaluation") -> list[str]:
        """The days of the measurements in it, in ISO 8601. The shelf life counts from the first."""

    @abstractmethod
    def blockers(self, standing: "BatchStanding") -> Iterator[str]:
        """Why the batch's measurements, each sound in itself, cannot together carry a certificate."""

    def disagreement(self, evaluation: "Evaluation") -> str | None:
        """If the results in it disagree, a sentence that says so of a certificate that was already issued."""
        return None

    def lifted_rules(self, standing: "BatchStanding") -> list[str]:
        """What only the one-person setting allows of the batch's runs."""
        return []

    def temperatures(self, batch: Batch) -> list[str]:
        """Those at which the batch is, or is being, characterised, lowest first; none if its values have none."""
        return []

    def takes_over(self, batch: Batch) -> bool:
        """Whether it characterises this batch in the place of the material's own procedure."""
        return False

    def preparation_sha256(self, batch: Batch, results: "Results") -> str | None:
        """What identifies the batch's preparation, if a certificate prints that whichever procedure takes over."""
        return None

    def comparable_value(self, value: CharacterisedValue, evaluation: "Evaluation") -> float:
        """The value on the footing on which the batches of a material are compared with each other."""
        return value.value
