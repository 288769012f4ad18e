"""Why defined quantities of a batch have no value or no budget yet, in as few sentences as will do."""

from laboratory.toolkit.listing import said_once
from measurements.runs.documents import NoDocumentYet
from metrology.joined import BatchValuesResult
from uncertainty.budgets.documents import defined_quantity
from uncertainty.budgets.parts import parts_of
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.quantity_standing import QuantityStanding

MOST_NAMED = 5


def _in_brief(problems: str) -> str:
    """A refused document has a line for each problem, and a run can have one for each of its analyses."""
    first, *others = problems.split("\n")
    if not others:
        return first
    return f"{first} This is the first of {len(others) + 1} problems."


def why_no_value(each: QuantityStanding) -> str:
    """Empty if it has a value, or only waits for a run or an evaluation that says so itself."""
    if not each.is_begun:
        return each.procedure.not_begun
    if each.standing.has_failed and each.standing.evaluation:
        return _in_brief(each.standing.evaluation.error)
    return _in_brief(each.standing.lacks)


def value_lacks(standing: BatchStanding) -> list[str]:
    """Why wanted quantities have no value."""
    reasons = [(each.quantity.name, why_no_value(each)) for each in standing.quantities.without_value]
    return said_once([(name, reason) for name, reason in reasons if reason], most=MOST_NAMED)


def budget_lacks_by_key(standing: BatchStanding) -> dict[str, str]:
    """For each quantity that has a value and is to be certified, but is not in the budget, why not."""
    if standing.joined is None or standing.joined.current is None:
        return {}
    parts = parts_of(standing.batch)
    results = standing.survey.results([])
    reasons = {}
    for value in standing.joined.current.result_as(BatchValuesResult).values:
        if value.is_certified:
            try:
                defined_quantity(value, parts, results)
            except NoDocumentYet as lack:
                reasons[value.key] = str(lack)
    return reasons


def budget_lacks(standing: BatchStanding) -> list[str]:
    """The same, as sentences that name the quantities."""
    quantities = standing.quantities.by_key
    reasons = [(quantities[key].quantity.name, reason) for key, reason in budget_lacks_by_key(standing).items()]
    return said_once(reasons, most=MOST_NAMED)
