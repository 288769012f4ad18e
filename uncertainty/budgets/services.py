from collections.abc import Sequence

from batches.models import Batch
from laboratory.models import Person, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict
from laboratory.records.register import Register
from laboratory.records.writing import Values
from uncertainty.evaluations.following import follow
from uncertainty.models import Budget, BudgetPart, Evaluation

BUDGET_FIELDS = ("shelf_life_months", "target_u", "k", "k_reason")


def _after(actor: Person, records: Sequence[BudgetPart]) -> None:
    follow(actor, {record.batch: None for record in records})


budget_parts = Register(
    BudgetPart,
    ("name", "temperature_c", "basis", "study", "u", "justification"),
    "batch",
    fixed=("role",),
    after=_after,
)


def _saved(batch: Batch) -> Budget:
    if not batch.is_own:
        raise Conflict("Only a batch made here has a budget.")
    budget = Budget.of(batch)
    return budget if budget.pk else writing.create(None, budget, reason="The material's usual one")


def update_budget(*, actor: Person, record: Budget, values: Values, lock_version: int, reason: str = "") -> Budget:
    """Change the shelf life, the target, or the fixed k. Removing k removes its reason too."""
    if "k" in values and values["k"] is None:
        values = {"k_reason": "", **values}
    with writing.write(actor, Role.OPERATOR):
        budget = writing.update(actor, _saved(record.batch), values, BUDGET_FIELDS, lock_version, reason)
        follow(actor, [budget.batch])
        return budget


def set_certified(actor: Person, batch: Batch, evaluation: Evaluation | None) -> None:
    """Inside the write that issues a certificate with this budget or, with None, withdraws it."""
    budget = _saved(batch)
    with writing.changing(actor, budget, "certified" if evaluation else "no longer certified"):
        budget.certified = evaluation
        budget.last_certified = evaluation or budget.last_certified
    follow(actor, [batch])
