"""The values of a batch of a defined material."""

from collections.abc import Iterator

from batches.materials.registry import quantity_named
from measurements.runs.documents import Document
from metrology.joined import BatchValuesResult
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.subjects import Results
from uncertainty.models import Evaluation
from uncertainty.procedures.characterisation import Characterisation, CharacterisedValue


class JoinedCharacterisation(Characterisation):
    kind = "batch-values"

    def document(self, standing: BatchStanding, results: Results) -> Document:
        return standing.quantities.joined_document(results)

    def values(self, evaluation: Evaluation) -> list[CharacterisedValue]:
        """Those for information too."""
        return [
            CharacterisedValue(
                quantity=quantity_named(joined.key),
                name=joined.name,
                value=joined.value,
                u=joined.u,
                expanded_u=joined.expanded_u,
                dof=joined.dof,
            )
            for joined in evaluation.result_as(BatchValuesResult).values
        ]

    def measured_dates(self, evaluation: Evaluation) -> list[str]:
        return [joined.measured_date for joined in evaluation.result_as(BatchValuesResult).values]

    def blockers(self, standing: BatchStanding) -> Iterator[str]:
        if not standing.quantities.certified:
            yield "No quantity is left to certify. A certificate needs at least one certified value."
