"""Writes to a comparison. Each has it evaluated again, and none is taken once it is finished."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError

from laboratory.fields import to_number
from laboratory.models import Person
from laboratory.records import writing
from laboratory.records.errors import Conflict
from laboratory.records.register import E, Register
from laboratory.records.writing import Values
from uncertainty.comparisons.models.comparison import WEIGHED_ON_ARRIVAL, same_name
from uncertainty.evaluations.services import follow_batches, follow_comparisons
from uncertainty.models import Adoption, Comparison, OwnMeasurement, Participant, ReportedResult, SentBottle


def _after(actor: Person, records: Sequence[Any]) -> None:
    changed = Comparison.objects.filter(pk__in=[getattr(record, "comparison_id", record.pk) for record in records])
    if finished := changed.filter(is_finished=True).first():
        raise Conflict(f"{finished} is finished. An approver can reopen it, with a reason.")
    for record in records:
        if isinstance(record, SentBottle | OwnMeasurement) and (batch := record.comparison.batch):
            batch.bottles.filter(number=record.number).update(reserved=True)
    follow_comparisons(actor, changed)


comparisons = Register(
    Comparison,
    (
        *("name", "measurand", "unit", "batch", "material", "description", "method", "categories"),
        *("dispersion_basis", "dispersion", "study", "dispersion_until_date", "mass_loss_limit_g"),
        *("temperature_c", "temperature_coefficient_per_k", "co2_conductivity"),
    ),
    after=_after,
)
participants = Register(
    Participant, ("name", "institute", "revised_u", "revision_reason", "exclusion_reason"), "comparison", after=_after
)
own_measurements = Register(OwnMeasurement, ("measured_date", "number", "value"), "comparison", after=_after)


@dataclass(frozen=True)
class ParticipantsRegister(Register[E]):
    """Takes a participant by its name too. The first rows of a comparison that has no participants bring their own."""

    def create_many(self, *, actor: Person, rows: Sequence[Values]) -> list[E]:
        with writing.write(actor, self.role):
            given = {row["comparison"] for row in rows}
            empty = [each for each in given if not each.participants.filter(void_reason="").exists()]
            return super().create_many(
                actor=actor, rows=[{**row, "is_first": row["comparison"] in empty} for row in rows]
            )

    def add(self, actor: Person, values: Values, reason: str = "", **preset: Any) -> E:
        values = dict(values)
        is_first, comparison = values.pop("is_first", False), values["comparison"]
        if isinstance(name := values.get("participant", ""), str):
            known = (each for each in comparison.participants.filter(void_reason="") if same_name(each.name, name))
            values["participant"] = next(known, None) or _new_participant(actor, comparison, name, is_first=is_first)
        return self.add_resolved(actor, values, reason, **preset)

    def add_resolved(self, actor: Person, values: Values, reason: str, **preset: Any) -> E:
        return super().add(actor, values, reason, **preset)


def _new_participant(actor: Person, comparison: Comparison, name: str, *, is_first: bool) -> Participant:
    if name and not is_first:
        raise ValidationError({"participant": f"“{name}” does not take part. Check the name, or add the participant."})
    try:
        return participants.add(actor, {"comparison": comparison, "name": name})
    except ValidationError as error:
        raise ValidationError({"participant": error.messages}) from None


@dataclass(frozen=True)
class BottlesRegister(ParticipantsRegister[SentBottle]):
    def add_resolved(self, actor: Person, values: Values, reason: str, **preset: Any) -> SentBottle:
        """A row that only adds the mass on arrival completes the bottle's record, and needs no reason."""
        for sent in values["participant"].bottles.filter(void_reason="", mass_after_g=None):
            is_same = str(sent.number) == str(values.get("number")) and values.get("mass_after_g")
            if is_same and str(sent.mass_before_g) == str(_as_number(values.get("mass_before_g"))):
                writing.void(actor, sent, reason := WEIGHED_ON_ARRIVAL)
                preset = {"supersedes": sent}
        return super().add_resolved(actor, values, reason, **preset)


def _as_number(typed: object) -> object:
    try:
        return to_number(typed)
    except ValidationError:
        return typed  # the model says what is wrong with it


sent_bottles = BottlesRegister(
    SentBottle, ("participant", "number", "mass_before_g", "mass_after_g"), "comparison", after=_after
)
reported_results = ParticipantsRegister(
    ReportedResult,
    (
        *("participant", "measured_date", "value", "u", "expanded_u", "k", "number", "traceability"),
        *("temperature_c", "pressure_pa", "co2_umol_mol", "budget_percent"),
    ),
    "comparison",
    after=_after,
)
adoptions = Register(
    Adoption,
    ("justification",),
    "batch",
    fixed=("comparison",),
    after=lambda actor, records: follow_batches(actor, [record.batch for record in records]),
)
