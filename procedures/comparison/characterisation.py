"""A batch's values from the final reports of comparisons: one, or one for each temperature."""

from collections.abc import Iterator

from batches.models import Batch
from measurements.runs.documents import Document, without_empty
from metrology.comparison.assigned import AssignedResult
from procedures.comparison.reference_values import reference_value
from uncertainty.comparisons.models.outcomes import adoptions_of
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.subjects import Results
from uncertainty.models import Evaluation
from uncertainty.procedures.characterisation import Characterisation, CharacterisedValue
from uncertainty.procedures.registry import usual_procedure


def _what_is_assigned(batch: Batch) -> Document:
    material = batch.material_definition
    if material.name_in_documents:
        return {"material": material.name_in_documents, "nominal_salinity": float(batch.nominal_salinity)}
    quantity = material.main_quantity
    return without_empty({"quantity": quantity.short_name, "unit": quantity.unit, "bounds": list(quantity.bounds)})


class ComparisonCharacterisation(Characterisation):
    kind = "assigned-value"

    def takes_over(self, batch: Batch) -> bool:
        return bool(adoptions_of(batch))

    def document(self, standing: BatchStanding, results: Results) -> Document:
        batch = standing.batch
        determinations = [reference_value(adoption, results) for adoption in adoptions_of(batch)]
        document = {
            "kind": self.kind,
            "batch": batch.code,
            "determinations": determinations,
            **_what_is_assigned(batch),
        }
        sha256 = usual_procedure(batch).characterisation.preparation_sha256(batch, results)
        if sha256:
            document["preparation_sha256"] = sha256
        return document

    def values(self, evaluation: Evaluation) -> list[CharacterisedValue]:
        assert evaluation.batch is not None
        return [
            CharacterisedValue(
                quantity=evaluation.batch.material_definition.main_quantity,
                name=entry.name,
                value=entry.value,
                u=entry.u,
                expanded_u=entry.expanded_u,
                dof=entry.dof,
                temperature_c=entry.temperature_c,
                nominal_temperature_c=entry.nominal_temperature_c,
            )
            for entry in evaluation.result_as(AssignedResult).values
        ]

    def measured_dates(self, evaluation: Evaluation) -> list[str]:
        return [determination["measured_date"] for determination in evaluation.document["determinations"]]

    def blockers(self, standing: BatchStanding) -> Iterator[str]:
        if standing.characterisation.lacks:
            yield standing.characterisation.lacks

    def temperatures(self, batch: Batch) -> list[str]:
        return sorted((adoption.topic for adoption in adoptions_of(batch) if adoption.topic), key=float)
