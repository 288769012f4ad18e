"""From a `certified-value` document to its result."""

from datetime import date

from dateutil.relativedelta import relativedelta

from metrology.budget import BudgetLine, combine, expand
from metrology.coverage import Expansion
from metrology.documents import ResultData, messages, refuse
from metrology.results import as_data
from metrology.rounding import statement
from metrology.salinity import salinity_from_k15, salinity_per_k15
from metrology.studies.certified import findings
from metrology.studies.certified.document import LONGEST_MONTHS, CertifiedValueDocument, Component, Quantity, problems
from metrology.studies.certified.shelf_life import QuantityBudget

METHOD_VERSION = "2"
GOA_ON_U = {"climate": 0.003, "weather": 0.02}  # its objectives for the standard uncertainty of pH_T
UNCORRECTED_DRIFT = "Uncorrected drift"
_CURVE_POINTS = 24


def meets_target(u: float, target_u: float | None) -> bool | None:
    """Whether the standard uncertainty is within the laboratory's target; None if it has set none."""
    if target_u is None:
        return None
    return u <= target_u


def _components(budget: QuantityBudget, months: int) -> list[ResultData]:
    """Each line, with its share, where it comes from, and what the default methods would give."""
    quantity = budget.quantity
    usual = budget.by_default_methods()
    lines = budget.lines(months)
    usual_lines = usual.lines(months)
    parts = [Component(), quantity.homogeneity, quantity.stability, quantity.transport, *quantity.extra]
    if added_u := budget.expansion(months).uncorrected_drift_u:
        lines.append(BudgetLine(UNCORRECTED_DRIFT, added_u))
        usual_lines.append(BudgetLine(UNCORRECTED_DRIFT, usual.expansion(months).uncorrected_drift_u))
        parts.append(Component())
    components: list[ResultData] = as_data(combine(lines))["components"]
    for component, usual_line, part in zip(components, usual_lines, parts, strict=True):
        component |= part.model_dump(include={"negligible", "reason", "study"})
        component["u_by_default_method"] = usual_line.u
        component["method"] = None if part.negligible else getattr(part, "method", None)
    return components


def _statement(value: float, sensitivity: float, quantity: Quantity, expansion: Expansion) -> ResultData:
    """The value, its U, and the U of the characterisation alone. Both U have the same k and the same last place."""
    whole = statement(value, expansion.k * expansion.u * sensitivity)
    decimals = len(whole["expanded_u"].partition(".")[2])
    at_calibration = statement(value, expansion.k * quantity.u * sensitivity, decimals=decimals)
    return dict(whole, expanded_u_at_calibration=at_calibration["expanded_u"])


def _stability(budget: QuantityBudget, months: int) -> ResultData:
    trend = budget.quantity.stability.trend
    if trend is None:
        return dict.fromkeys(("predicted_drift", "drift_is_significant", "studied_months"))
    return {
        "predicted_drift": budget.storage_drift(months),
        "drift_is_significant": trend.as_slope().is_significant,
        "studied_months": None if trend.duration is None else trend.duration / budget.study_units_per_month,
    }


def _curve(budget: QuantityBudget, months: int, studied_months: float, longest_months: float) -> list[ResultData]:
    """u against the shelf life, far enough to show the chosen life, the study and the longest life."""
    reach = max(2 * months, 1.2 * studied_months, min(1.2 * longest_months, 5 * months))
    reach = min(reach, LONGEST_MONTHS)
    times = [reach * step / _CURVE_POINTS for step in range(_CURVE_POINTS + 1)]
    return [{"months": time, "u": budget.expansion(time).u} for time in times]


def _entry(document: CertifiedValueDocument, quantity: Quantity) -> ResultData:
    months = document.shelf_life_months
    budget = QuantityBudget(quantity, document.k)
    expansion = budget.expansion(months)
    error = budget.bottle_error(months)
    by_default = budget.by_default_methods().expansion(months)
    stability = _stability(budget, months)
    longest = None if document.target_u is None else budget.longest_months(document.target_u)
    entry = {
        **quantity.model_dump(include={"name", "value", "nominal_temperature_c"}),
        **as_data(expand(quantity.value, expansion.u, expansion.k)),
        "statement": _statement(quantity.value, 1, quantity, expansion),
        "practical_salinity_statement": None,
        "coverage": expansion.coverage,
        "effective_dof": error.dof,
        "random_u": error.random_u,
        "shift": error.shift,
        "components": _components(budget, months),
        "uncorrected_drift_u": expansion.uncorrected_drift_u,
        "u_by_default_methods": by_default.u,
        "uncorrected_drift_u_by_default_methods": by_default.uncorrected_drift_u,
        **stability,
        "longest_shelf_life_months": longest,
        "meets_target": meets_target(expansion.u, document.target_u),
        "goa_on": None,
        "curve": _curve(budget, months, stability["studied_months"] or 0, longest or 0),
    }
    if document.material == "ssw":
        salinity = salinity_from_k15(quantity.value)
        sensitivity = salinity_per_k15(quantity.value)
        entry["practical_salinity_statement"] = _statement(salinity, sensitivity, quantity, expansion)
    if document.material == "tris":
        entry["goa_on"] = {name: expansion.u <= limit for name, limit in GOA_ON_U.items()}
    return entry


def _valid_until(document: CertifiedValueDocument) -> str | None:
    if document.characterised_date is None:
        return None
    last_day: date = document.characterised_date + relativedelta(months=document.shelf_life_months)
    return last_day.isoformat()


def evaluate(document: CertifiedValueDocument) -> ResultData:
    """Each quantity's budget, with its own u, k, U and coverage. The top-level `k` is the largest of theirs."""
    refuse(problems(document))
    entries = [_entry(document, quantity) for quantity in document.quantities]
    flags = findings.flags(document, entries)
    warnings = [*messages(flags), *findings.warnings(document, entries)]
    return {
        **document.model_dump(mode="json", include={"shelf_life_months", "characterised_date", "target_u"}),
        "k": max(entry["k"] for entry in entries),
        "k_is_fixed": document.k is not None,
        "k_reason": document.k_reason,
        "valid_until_date": _valid_until(document),
        "quantities": entries,
        "flags": flags,
        "warnings": list(dict.fromkeys(warnings)),
    }
