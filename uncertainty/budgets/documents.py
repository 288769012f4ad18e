from collections.abc import Sequence

from batches.models import Batch
from laboratory.fields import key_of, to_number
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from uncertainty.budgets.models import temperatures_of
from uncertainty.evaluations.subjects import Results, Subject
from uncertainty.models import Budget, BudgetPart
from uncertainty.procedures.registry import procedure_behind, values_of

REQUIRED_ROLES = (BudgetPart.Role.HOMOGENEITY, BudgetPart.Role.STABILITY, BudgetPart.Role.TRANSPORT)


def parts_of(batch: Batch) -> list[BudgetPart]:
    return list(batch.budget_parts.filter(void_reason="").select_related("study"))


def serving(parts: Sequence[BudgetPart], topic: str) -> dict[tuple[str, str], BudgetPart]:
    """Those for one temperature, by role and name."""
    return {(part.role, part.name): part for wanted in ("", topic) for part in parts if part.topic == wanted}


def undecided(batch: Batch, parts: Sequence[BudgetPart]) -> list[str]:
    """What a person has yet to decide or explain."""
    topics, roles = temperatures_of(batch) or [""], []
    for role in REQUIRED_ROLES:
        if lacking := [topic for topic in topics if (role, "") not in serving(parts, topic)]:
            at = f" at {', '.join(lacking)} °C" if len(lacking) < len(topics) else ""
            roles.append(f"{role}{at}")
    listed = " or ".join(filter(None, [", ".join(roles[:-1]), *roles[-1:]]))
    found = [f"The budget has nothing for {listed}: choose a study, or say why it is negligible."] * bool(roles)
    for part in parts:
        served = [topic for topic in topics if topic and part in serving(parts, topic).values()]
        if not part.justification.strip() and (why := part.why_a_reason(served)):
            found.append(f"For {part.role}, say {why}.")
    return found


def _component(part: BudgetPart, topic: str, results: Results) -> Document:
    named = without_empty({"name": part.name})
    if part.study is None:
        return named | (
            {"u": float(part.u), "reason": part.justification} if part.u else {"negligible": part.justification}
        )
    source = results(Subject(study=part.study.specific))
    result = source.result
    # A reason for serving other temperatures says nothing at the study's own.
    reason = part.justification if part.why_a_reason(list(filter(None, [topic]))) else ""
    common = without_empty({"reason": reason}) | {
        "study": part.study.name,
        "source_sha256": source.records_sha256,
        "method": result["method"],
    }
    if part.role == BudgetPart.Role.HOMOGENEITY:
        return common | {
            "u": result["u"],
            "dof": result["dof"],
            "u_by_default_method": result["u_by_method"][result["default_method"]],
        }
    trend = {
        "slope": result["slope"],
        "u_slope": result["u_slope"],
        "points": result["count"],
        "duration": result["duration"],
    }
    exposure = {"exposure": result["shelf_life"]} if part.role == BudgetPart.Role.TRANSPORT else {}
    return common | {"trend": trend, "time_unit": result["time_unit"]} | exposure


def budget_document(batch: Batch, results: Results) -> Document:
    """Its first source is the batch's characterisation."""
    if not batch.is_own:
        raise NoDocumentYet
    parts, budget = parts_of(batch), Budget.of(batch)
    if lacks := undecided(batch, parts):
        raise NoDocumentYet(" ".join(lacks))
    characterisation, quantities = results(Subject(batch)), []
    for value in values_of(characterisation):
        topic = "" if (nominal := to_number(value.nominal_temperature_c)) is None else key_of(nominal)
        found = {key: _component(part, topic, results) for key, part in serving(parts, topic).items()}
        quantity = without_empty(
            {
                "name": value.name,
                "value": value.value,
                "u": value.u,
                "dof": value.dof,
                "nominal_temperature_c": value.nominal_temperature_c,
            }
        )
        quantity |= {role.value: found.pop((role, "")) for role in REQUIRED_ROLES}
        quantities.append(quantity | {"extra": list(found.values())})
    measured_dates = procedure_behind(characterisation).characterisation.measured_dates(characterisation)
    material = batch.material_definition
    chosen = {"target_u": budget.target_u, "k": budget.k, "k_reason": budget.k_reason.strip()}
    return without_empty({"kind": "certified-value", "material": material.name_in_documents, **chosen}) | {
        "batch": batch.code,
        "shelf_life_months": budget.shelf_life_months,
        "characterised_date": min(measured_dates),
        "characterisation_sha256": characterisation.records_sha256,
        "quantities": quantities,
    }
