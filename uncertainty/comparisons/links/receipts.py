"""A participant's results as lists of facts, which fit the screen of a phone."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from laboratory.fields import NumberField, to_number
from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages.values import label_of, model_field, shown
from metrology.rounding import significant
from uncertainty.comparisons.links.handing_in import RESULT_FIELDS, values_as_text
from uncertainty.models import ReportedResult, Submission

Facts: TypeAlias = list[tuple[str, str]]
IN_THE_COMPARISONS_UNIT = ("value", "u", "expanded_u")


def submitted_facts(submission: Submission) -> list[Facts]:
    """The facts of each result, as it was handed in."""
    content = submission.content
    return [_result_facts(values, content["unit"]) for values in content["results"]]


def counted_facts(results: Sequence[ReportedResult], unit: str) -> list[Facts]:
    """The facts of each of these stored results."""
    return [_result_facts(values_as_text(result), unit) for result in results]


def _result_facts(values: Mapping[str, Any], unit: str) -> Facts:
    facts = []
    for name in RESULT_FIELDS:
        if name in values and name != "budget_percent":
            facts.append((label_of(ReportedResult, name), _field_text(name, values[name], unit)))
    return facts + _budget_facts(values)


def _field_text(name: str, value: Any, unit: str) -> str:
    field = model_field(ReportedResult, name)
    if not isinstance(field, NumberField):
        return str(value)
    text = shown(to_number(value), field)
    if name in IN_THE_COMPARISONS_UNIT:
        return f"{text} {unit}".strip()
    return text


def _budget_facts(values: Mapping[str, Any]) -> Facts:
    """The budget's lines and their combination, with the stated u in the same terms, so that a slip shows."""
    budget = values.get("budget_percent")
    if not budget:
        return []
    facts = [(f"Budget: {category}", f"{shown(to_number(budget[category]))} %") for category in sorted(budget)]
    combined_percent = math.hypot(*map(float, budget.values()))
    facts.append(("Budget, combined", _percent_text(combined_percent)))
    size = abs(float(values["value"]))
    if size > 0:
        stated_percent = 100 * _standard_u(values) / size
        if math.isfinite(stated_percent):
            facts.append(("Stated u, relative to the value", _percent_text(stated_percent)))
    return facts


def _standard_u(values: Mapping[str, Any]) -> float:
    if "u" in values:
        return float(values["u"])
    return float(values["expanded_u"]) / float(values["k"])


def _percent_text(percent: float) -> str:
    if percent == 0:
        return f"{show(0)} %"
    return f"{significant(percent)} %"
