from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, TypeAlias

from batches.models import Batch
from laboratory.toolkit.numbers import show
from metrology.coverage import in_words
from metrology.documents import ResultData
from uncertainty.evaluations.standing import BatchStanding
from uncertainty.models import Evaluation

Content: TypeAlias = dict[str, Any]


def value_row(name: str, stated: Mapping[str, str], budget: ResultData) -> dict[str, str]:
    """One printed value, with the k and the coverage of its quantity's `budget`."""
    row = {"quantity": name, "k": show(budget["k"])} | {key: show(text) for key, text in stated.items()}
    if "coverage" in budget:  # the first version of the method did not compute it
        row["coverage"] = in_words(budget["coverage"])
    return row


class Rules(ABC):
    measuring: ClassVar[str]  # what its characterisation is called
    budget_remedy: ClassVar[str]  # where a component that its budget lacks is entered

    @abstractmethod
    def blockers(self, standing: BatchStanding) -> Iterator[str]:
        """Why its runs, each sound in itself, do not together characterise the batch."""

    def lifted_rules(self, standing: BatchStanding) -> list[str]:
        """What only the one-person setting allows of its runs."""
        return []

    def information(self, evaluation: Evaluation) -> Content:
        """Tables of what was measured besides, and is not certified."""
        return {}

    @abstractmethod
    def origin_facts(self, batch: Batch) -> list[list[str]]:
        """What a certificate says of the batch, besides its salinity and its filling."""

    @abstractmethod
    def stated(self, evaluation: Evaluation, budget: ResultData) -> Content:
        """The `values` that a certificate prints, with its `notes` on them and its `tables`, by passage."""

    @abstractmethod
    def content(self, evaluation: Evaluation, budget: ResultData) -> Content:
        """That, and what it prints of how they were measured. It may replace `passages` of the wording."""
