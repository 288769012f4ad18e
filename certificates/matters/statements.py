"""What a certificate states of each quantity, beside what the records would now give."""

from decimal import Decimal
from typing import Any, NamedTuple

from certificates.models import Certificate
from laboratory.toolkit.numbers import show
from metrology import coverage
from metrology.documents import ResultData
from metrology.rounding import round_value
from uncertainty.evaluations.replay import unsaved_evaluation
from uncertainty.evaluations.subjects import BUDGET, Subject
from uncertainty.evaluations.survey import Survey


class Statement(NamedTuple):
    """One quantity of a budget. Its value and U are texts, as they are printed."""

    quantity: str
    nominal_temperature_c: float | None  # with several quantities, this tells them apart
    value: str
    expanded_u: str
    k: float
    coverage: float
    unrounded_value: float
    key: str | None = None  # of a defined quantity
    unit: str | None = None

    @property
    def printed(self) -> dict[str, str]:
        """Its four figures, as a certificate prints them."""
        unit = f" {self.unit}" if self.unit else ""
        return {
            "value": show(self.value) + unit,
            "expanded_u": show(self.expanded_u) + unit,
            "k": show(self.k),
            "coverage": coverage.in_words(self.coverage),
        }

    def is_of_same_quantity(self, other: "Statement") -> bool:
        """Whether both are of one quantity. Their names may differ, because those hold the measured temperature."""
        return self.key == other.key and self.nominal_temperature_c == other.nominal_temperature_c

    def has_the_value_of(self, other: "Statement") -> bool:
        """Whether this value rounds to the other's printed digits."""
        decimals = 1 - Decimal(other.expanded_u).adjusted()  # U has two significant digits, even if it is 1300
        return round_value(self.unrounded_value, decimals) == round_value(other.unrounded_value, decimals)


class Restated(NamedTuple):
    """What the records give for a certificate's shelf life, or why they give nothing."""

    statements: list[Statement]
    lacks: str = ""


def statements_of(budget: ResultData) -> list[Statement]:
    """A statement for each quantity in the result of a budget."""
    return [
        Statement(
            quantity=quantity["name"],
            nominal_temperature_c=quantity["nominal_temperature_c"],
            value=quantity["statement"]["value"],
            expanded_u=quantity["statement"]["expanded_u"],
            k=quantity["k"],
            # Before coverage was computed, every certificate claimed 95 %.
            coverage=quantity.get("coverage", coverage.PROMISED),
            unrounded_value=quantity["value"],
            key=quantity.get("key"),
            unit=quantity.get("unit"),
        )
        for quantity in budget["quantities"]
    ]


def certified_statements(certificate: Certificate) -> list[Statement]:
    """What the certificate states. It is empty for one from before certificates had budgets."""
    if certificate.budget is None:
        return []
    return statements_of(certificate.budget.result)


def restate(certificate: Certificate, survey: Survey) -> Restated:
    """What the surveyed records give for the certificate's own shelf life.

    The budget may have a longer shelf life by now, but that is meant for a new version.
    """
    assert certificate.budget is not None
    budget = survey.of_batch(certificate.batch).budget
    if budget.document is None:
        return Restated([], budget.lacks)
    document = budget.document | {"shelf_life_months": certificate.budget.document["shelf_life_months"]}
    evaluation = unsaved_evaluation(Subject(certificate.batch, topic=BUDGET), document)
    if evaluation.error:
        return Restated([], evaluation.error)
    return Restated(statements_of(evaluation.result))


def side_by_side(certificate: Certificate, now: list[Statement]) -> list[dict[str, Any]]:
    """For each certified quantity, the printed figures as `certified` and as they would be `now`, which may be None."""
    rows = []
    for certified in certified_statements(certificate):
        row: dict[str, Any] = {"quantity": certified.quantity, "certified": certified.printed, "now": None}
        for restated in now:
            if restated.is_of_same_quantity(certified):
                row["now"] = restated.printed
        rows.append(row)
    return rows
