"""Adding, correcting and voiding the checks that are typed in. Each write has its batch evaluated again."""

from collections.abc import Sequence

from laboratory.models import Person
from laboratory.records.register import Register
from uncertainty.evaluations.following import follow
from uncertainty.models import Check


def _evaluate_batches(actor: Person, records: Sequence[Check]) -> None:
    follow(actor, [check.batch for check in records])


checks = Register(
    Check,
    ("measured_date", "quantity", "temperature_c", "value", "u", "age_weeks", "notes"),
    "batch",
    after=_evaluate_batches,
)
