"""A batch of either material whose values are the reference values of comparisons."""

from collections.abc import Iterator

from batches.models import Batch
from certificates.materials.base import Content, Rules
from laboratory.toolkit.numbers import show
from metrology.comparison.document import METHODS
from metrology.documents import ResultData
from uncertainty.evaluations.standing import BatchStanding
from uncertainty.models import Evaluation

# The laboratory's own wording describes its own measurements, which these values do not rest on.
_METHOD = (
    "Laboratories measured containers of this batch in a comparison that the producer coordinated. The certified "
    "value is its reference value. The comparison's final report gives every result, and how they were combined."
)
_BASED_ON = "The certified values are based on the participants' results."


def _traceability(sources: list[str]) -> str:
    if not sources:
        return f"{_BASED_ON} No source of traceability is recorded for those results."
    return f"{_BASED_ON} Those who stated a source of traceability gave: {'; '.join(sources)}."


class ComparedRules(Rules):
    measuring = "characterisation"

    def __init__(self, material: Rules) -> None:
        self.material = material

    @property
    def budget_remedy(self) -> str:  # type: ignore[override]
        return self.material.budget_remedy

    def blockers(self, standing: BatchStanding) -> Iterator[str]:
        yield from filter(None, [standing.own.lacks])

    def information(self, evaluation: Evaluation) -> Content:
        return self.material.information(evaluation)

    def origin_facts(self, batch: Batch) -> list[list[str]]:
        return self.material.origin_facts(batch)

    def stated(self, evaluation: Evaluation, budget: ResultData) -> Content:
        return self.material.stated(evaluation, budget)

    def content(self, evaluation: Evaluation, budget: ResultData) -> Content:
        values, stated = evaluation.result["values"], self.stated(evaluation, budget)
        rows = [
            [each["comparison"], METHODS[each["method"]], str(each["count"])]
            + [show(each["statement"][key]) for key in ("value", "expanded_u")]
            for each in values
        ]
        table = {"caption": "", "headings": ["Comparison", "Method", "Results", "Value", "U (k = 2)"], "rows": rows}
        table |= {"notes": list(dict.fromkeys(each["reason"] for each in values))}
        sources = dict.fromkeys(
            entry["traceability"]
            for source in evaluation.sources()
            if source.comparison_id
            for entry in source.result["results"]
            if entry["in_set"] and entry["traceability"]
        )
        return stated | {
            "tables": stated.get("tables", {}) | {"method": table},
            "passages": {"method": _METHOD, "traceability": _traceability(list(sources))},
        }
