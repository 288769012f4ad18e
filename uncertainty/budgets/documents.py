"""A batch's values and its budget's parts as the frozen `certified-value` document."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING

from batches.materials.definitions import Quantity
from batches.materials.registry import quantity_named
from batches.models import Batch
from laboratory.fields import key_of
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from metrology.joined import BatchValuesResult, JoinedValue
from metrology.studies.arrhenius import ArrheniusResult, rate_bound
from metrology.studies.drift import DAYS
from metrology.studies.homogeneity import HomogeneityResult
from metrology.studies.stability import StabilityResult
from uncertainty.budgets.parts import (
    built_in_parts,
    missing_roles,
    nothing_for,
    parts_of,
    serving,
    serving_quantity,
    undecided,
)
from uncertainty.evaluations.subjects import Results, Subject
from uncertainty.models import AcceleratedStudy, Budget, BudgetPart, Evaluation, Study
from uncertainty.procedures.characterisation import CharacterisedValue
from uncertainty.procedures.registry import procedure_behind, values_of
from uncertainty.studies.models.accelerated import DAYS_IN

if TYPE_CHECKING:
    from uncertainty.evaluations.batch_standing import BatchStanding


def _without_a_study(part: BudgetPart, value: float) -> Document:
    component = without_empty({"name": part.name})
    if part.u:
        component["u"] = float(part.u)
        component["reason"] = part.justification
    elif part.relative_u_percent:
        if value == 0:
            raise NoDocumentYet(
                f"The value is zero, so the relative component “{part.name}” gives no uncertainty. "
                "Add a component with that name for this quantity alone."
            )
        component["u"] = abs(value) * float(part.relative_u_percent) / 100
        component["reason"] = part.justification
    else:
        component["negligible"] = part.justification
    return component


def _from_homogeneity(result: HomogeneityResult) -> Document:
    return {
        "method": result.method,
        "u": result.u,
        "dof": result.dof,
        "u_by_default_method": result.u_by_method[result.default_method],
    }


def _from_stability(result: StabilityResult) -> Document:
    trend = {"slope": result.slope, "u_slope": result.u_slope, "points": result.count, "duration": result.duration}
    return {"method": result.method, "trend": trend, "time_unit": result.time_unit}


def _from_accelerated(result: ArrheniusResult, study: Study) -> Document:
    units_in_a_month = DAYS["months"] / DAYS_IN[result.time_unit]
    monthly_bound = rate_bound(result) * units_in_a_month
    if abs(monthly_bound) >= 1:
        raise NoDocumentYet(f"“{study}” cannot rule out that {result.quantity} changes by 100 % in a month.")
    rate = {
        "rate_bound": monthly_bound,
        "storage_temperature_c": result.storage_temperature_c,
        "cautious_shelf_life": result.shelf_life_lower / units_in_a_month,
    }
    return {"accelerated": rate, "time_unit": "months"}


def _from_transport(result: StabilityResult) -> Document:
    return {**_from_stability(result), "exposure": result.shelf_life}


def _from_study(part: BudgetPart, study: Study, quantity: Quantity, topic: str, results: Results) -> Document:
    source = results(Subject(study=study, topic=study.evaluation_topic(quantity)))
    if part.role == BudgetPart.Role.HOMOGENEITY:
        component = _from_homogeneity(source.result_as(HomogeneityResult))
    elif isinstance(study, AcceleratedStudy):
        component = _from_accelerated(source.result_as(ArrheniusResult), study)
    elif part.role == BudgetPart.Role.STABILITY:
        component = _from_stability(source.result_as(StabilityResult))
    else:
        component = _from_transport(source.result_as(StabilityResult))
    component["study"] = study.name
    component["source_sha256"] = source.records_sha256
    # A reason for serving other temperatures says nothing at the study's own.
    temperatures = [topic] if topic else []
    if part.justification and part.what_to_justify(temperatures):
        component["reason"] = part.justification
    return component


def _topic_of(value: CharacterisedValue) -> str:
    if value.nominal_temperature_c is None:
        return ""
    return key_of(Decimal(str(value.nominal_temperature_c)))


def _with_components(
    entry: Document, quantity: Quantity, parts: Sequence[BudgetPart], topic: str, results: Results
) -> Document:
    entry = {**without_empty(entry), "extra": []}
    for part in parts:
        if part.study is None:
            component = _without_a_study(part, entry["value"])
        else:
            component = _from_study(part, part.study.specific, quantity, topic, results)
        if part.is_extra:
            entry["extra"].append(component)
        else:
            entry[part.role] = component
    return entry


def _built_in_quantity(value: CharacterisedValue, parts: Sequence[BudgetPart], results: Results) -> Document:
    entry = {
        "name": value.name,
        "value": value.value,
        "u": value.u,
        "dof": value.dof,
        "nominal_temperature_c": value.nominal_temperature_c,
    }
    topic = _topic_of(value)
    return _with_components(entry, value.quantity, serving(parts, topic), topic, results)


def defined_quantity(value: JoinedValue, parts: Sequence[BudgetPart], results: Results) -> Document:
    """One defined quantity with its components. Raises `NoDocumentYet` while any is undecided or has no result."""
    quantity = quantity_named(value.key)
    missing = missing_roles(parts, quantity)
    if missing:
        raise NoDocumentYet(nothing_for(missing))
    entry = {
        "name": value.name,
        "key": value.key,
        "unit": value.unit,
        "target_u": quantity.target_u,
        "value": value.value,
        "u": value.u,
        "dof": value.dof,
    }
    return _with_components(entry, quantity, serving_quantity(parts, quantity), "", results)


@dataclass
class _Gathered:
    """The quantities of a budget, the days on which they were first measured, and the hashes of what gave them."""

    quantities: list[Document] = field(default_factory=list)
    measured_dates: list[str] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)

    def add_built_in(self, batch: Batch, parts: Sequence[BudgetPart], results: Results) -> None:
        open_questions = undecided(batch, parts)
        if open_questions:
            raise NoDocumentYet(" ".join(open_questions))
        evaluation = results(Subject(batch))
        self.hashes["characterisation_sha256"] = evaluation.records_sha256
        self.measured_dates += procedure_behind(evaluation).characterisation.measured_dates(evaluation)
        self.quantities += [_built_in_quantity(value, parts, results) for value in values_of(evaluation)]

    def add_defined(self, joined: Evaluation, parts: Sequence[BudgetPart], results: Results) -> None:
        """A quantity that is not ready is left out, so that it does not hide the others. It blocks a certificate."""
        self.hashes["source_sha256"] = joined.records_sha256
        for value in joined.result_as(BatchValuesResult).values:
            if not value.is_certified:
                continue
            try:
                self.quantities.append(defined_quantity(value, parts, results))
            except NoDocumentYet:
                continue
            self.measured_dates.append(value.measured_date)


def budget_document(standing: "BatchStanding", results: Results) -> Document:
    """The document of a batch's budget. Its first source is the batch's characterisation.

    Raises `NoDocumentYet` for a batch that was not made here, and while no quantity has all its components.
    """
    batch = standing.batch
    if not batch.is_own:
        raise NoDocumentYet
    material = batch.material_definition
    parts = parts_of(batch)
    gathered = _Gathered()
    if not material.is_defined:
        gathered.add_built_in(batch, built_in_parts(parts), results)
    if standing.joined and standing.joined.document:
        gathered.add_defined(results(standing.joined.subject), parts, results)
    if not gathered.quantities:
        raise NoDocumentYet
    budget = Budget.of(batch)
    return without_empty(
        {
            "kind": "certified-value",
            "material": material.name_in_documents,
            "batch": batch.code,
            "target_u": budget.target_u,
            "k": budget.k,
            "k_reason": budget.k_reason.strip(),
            "shelf_life_months": budget.shelf_life_months,
            "characterised_date": min(gathered.measured_dates),
            **gathered.hashes,
            "quantities": gathered.quantities,
        }
    )
