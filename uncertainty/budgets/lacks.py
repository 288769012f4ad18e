"""Why defined quantities of a batch have no value or no budget yet, in as few sentences as will do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from measurements.runs.documents import NoDocumentYet
from metrology.joined import BatchValuesResult
from uncertainty.budgets.documents import defined_quantity
from uncertainty.budgets.parts import parts_of
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.quantity_standing import QuantityStanding

_MOST_NAMED = 5


def in_a_list(names: Sequence[str]) -> str:
    """Some names for a sentence. Of many, only the first are given.

    >>> in_a_list(["Cu"]), in_a_list(["Cu", "Fe", "Zn"]), in_a_list(list("ABCDEFG"))
    ('Cu', 'Cu, Fe and Zn', 'A, B, C, D and 3 more')
    """
    if len(names) == 1:
        return names[0]
    if len(names) > _MOST_NAMED:
        shown_count = _MOST_NAMED - 1
        return f"{', '.join(names[:shown_count])} and {len(names) - shown_count} more"
    return f"{', '.join(names[:-1])} and {names[-1]}"


def _sentences(reasons_by_name: dict[str, str]) -> Iterator[str]:
    names_by_reason: defaultdict[str, list[str]] = defaultdict(list)
    for name, reason in reasons_by_name.items():
        names_by_reason[reason].append(name)
    for reason, names in names_by_reason.items():
        yield f"{in_a_list(names)}: {reason}"


def why_no_value(each: QuantityStanding) -> str:
    """Empty if it has a value, or only waits for a run or an evaluation that says so itself."""
    if not each.is_begun:
        return each.procedure.not_begun
    if each.standing.has_failed and each.standing.evaluation:
        return each.standing.evaluation.error
    return each.standing.lacks


def value_lacks(standing: BatchStanding) -> list[str]:
    """Why wanted quantities have no value."""
    reasons = {each.quantity.name: why_no_value(each) for each in standing.quantities.without_value}
    return list(_sentences({name: reason for name, reason in reasons.items() if reason}))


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
    by_name = {quantities[key].quantity.name: reason for key, reason in budget_lacks_by_key(standing).items()}
    return list(_sentences(by_name))
