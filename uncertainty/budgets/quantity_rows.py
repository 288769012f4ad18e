"""Every defined quantity of a batch in one table: its value and budget, or what it still lacks."""

from dataclasses import dataclass, field

from laboratory.models import Status
from metrology.joined import BatchValuesResult, JoinedValue
from metrology.studies.certified.result import CertifiedQuantity, CertifiedValueResult
from uncertainty.budgets.lacks import budget_lacks_by_key, why_no_value
from uncertainty.budgets.printed_units import PrintedValue
from uncertainty.budgets.tables import ComponentColumns, defined_quantities
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.quantity_standing import QuantityStanding


@dataclass(frozen=True, kw_only=True)
class QuantityRow:
    of: QuantityStanding
    is_wanted: bool
    value: JoinedValue | None
    budget: CertifiedQuantity | None
    components: list[str] = field(default_factory=list)
    lack: str = ""

    @property
    def printed(self) -> PrintedValue | None:
        """As a certificate would state it or, until it has a budget, as its characterisation does."""
        stated = self.budget or self.value
        if stated is None:
            return None
        return PrintedValue.of(stated.statement, stated.unit)

    @property
    def state(self) -> Status:
        if self.of.is_left_out:
            return Status("Left uncertified")
        if not self.is_wanted:
            return Status("Not measured")
        if self.value is None:
            return Status("No value yet", "warning")
        if not self.of.is_certified:
            return Status("For information")
        if self.budget is None:
            return Status("No budget yet", "warning")
        if self.budget.meets_target is False:
            return Status("Above its target", "warning")
        return Status("Complete", "good")


@dataclass(frozen=True)
class QuantityTable:
    component_headings: list[str]
    rows: list[QuantityRow]

    @property
    def has_budgets(self) -> bool:
        return any(row.budget for row in self.rows)


def _values_by_key(standing: BatchStanding) -> dict[str, JoinedValue]:
    if standing.joined is None or standing.joined.current is None:
        return {}
    return {value.key: value for value in standing.joined.current.result_as(BatchValuesResult).values}


def quantity_table(standing: BatchStanding) -> QuantityTable | None:
    """None for a batch that has no defined quantities. A retired quantity is listed only if the batch has it."""
    wanted_keys = {each.quantity.key for each in standing.quantities.wanted}
    listed = [
        each
        for key, each in standing.quantities.by_key.items()
        if key in wanted_keys or each.decision or not each.quantity.is_retired
    ]
    if not listed:
        return None
    values = _values_by_key(standing)
    budgets = []
    if standing.budget.current:
        budgets = defined_quantities(standing.budget.current.result_as(CertifiedValueResult))
    budgets_by_key = {quantity.key: quantity for quantity in budgets}
    columns = ComponentColumns.of(budgets)
    budget_lacks = budget_lacks_by_key(standing)

    rows = []
    for each in listed:
        key = each.quantity.key
        lack = budget_lacks.get(key, "")
        if key in wanted_keys and key not in values:
            lack = why_no_value(each)
        row = QuantityRow(
            of=each,
            is_wanted=key in wanted_keys,
            value=values.get(key),
            budget=budgets_by_key.get(key),
            components=columns.cells_by_key.get(key, []),
            lack=lack,
        )
        rows.append(row)
    return QuantityTable(columns.headings, rows)
