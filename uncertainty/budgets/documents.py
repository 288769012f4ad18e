"""A batch's values and its budget's parts as the frozen `certified-value` document."""

from collections.abc import Sequence
from decimal import Decimal

from batches.models import Batch
from laboratory.fields import key_of
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from metrology.studies.homogeneity import HomogeneityResult
from metrology.studies.stability import StabilityResult
from uncertainty.budgets.parts import parts_of, serving, undecided
from uncertainty.evaluations.subjects import Results, Subject
from uncertainty.models import Budget, BudgetPart
from uncertainty.procedures.characterisation import CharacterisedValue
from uncertainty.procedures.registry import procedure_behind, values_of


def _without_a_study(part: BudgetPart) -> Document:
    component = without_empty({"name": part.name})
    if part.u:
        component["u"] = float(part.u)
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


def _from_transport(result: StabilityResult) -> Document:
    return {**_from_stability(result), "exposure": result.shelf_life}


def _component(part: BudgetPart, topic: str, results: Results) -> Document:
    if part.study is None:
        return _without_a_study(part)
    source = results(Subject(study=part.study.specific))
    if part.role == BudgetPart.Role.HOMOGENEITY:
        component = _from_homogeneity(source.result_as(HomogeneityResult))
    elif part.role == BudgetPart.Role.STABILITY:
        component = _from_stability(source.result_as(StabilityResult))
    else:
        component = _from_transport(source.result_as(StabilityResult))
    component["study"] = part.study.name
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


def _quantity(value: CharacterisedValue, parts: Sequence[BudgetPart], results: Results) -> Document:
    quantity = without_empty(
        {
            "name": value.name,
            "value": value.value,
            "u": value.u,
            "dof": value.dof,
            "nominal_temperature_c": value.nominal_temperature_c,
            "extra": [],
        }
    )
    topic = _topic_of(value)
    for part in serving(parts, topic):
        component = _component(part, topic, results)
        if part.is_extra:
            quantity["extra"].append(component)
        else:
            quantity[part.role] = component
    return quantity


def budget_document(batch: Batch, results: Results) -> Document:
    """The document of a batch's budget. Its first source is the batch's characterisation.

    Raises `NoDocumentYet` for a batch that was not made here, and while anything is undecided or has no result.
    """
    if not batch.is_own:
        raise NoDocumentYet
    parts = parts_of(batch)
    open_questions = undecided(batch, parts)
    if open_questions:
        raise NoDocumentYet(" ".join(open_questions))
    characterisation = results(Subject(batch))
    measured_dates = procedure_behind(characterisation).characterisation.measured_dates(characterisation)
    budget = Budget.of(batch)
    return without_empty(
        {
            "kind": "certified-value",
            "material": batch.material_definition.name_in_documents,
            "batch": batch.code,
            "target_u": budget.target_u,
            "k": budget.k,
            "k_reason": budget.k_reason.strip(),
            "shelf_life_months": budget.shelf_life_months,
            "characterised_date": min(measured_dates),
            "characterisation_sha256": characterisation.records_sha256,
            "quantities": [_quantity(value, parts, results) for value in values_of(characterisation)],
        }
    )
