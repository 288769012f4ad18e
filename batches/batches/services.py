from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError
from django.db.models.functions import Mod

from batches.materials.registry import DEFAULT_MATERIAL
from batches.models import Batch, Bottle, TankLogEntry
from laboratory.models import Person, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict
from laboratory.records.register import Register
from laboratory.records.writing import Values

tank_log = Register(
    TankLogEntry,
    ("done_date", "step", "duration_h", "pore_size_um", "water_added_l", "salinity_after", "notes"),
    "batch",
)


def past_batches(blank: Batch) -> Register[Batch]:
    """For adding many of its material and origin at once."""
    return Register(Batch, blank.own_fields, fixed=("material", "origin"))


def create_batch(*, actor: Person, values: Values) -> Batch:
    with writing.write(actor, Role.OPERATOR):
        batch = Batch.blank(values.get("material", DEFAULT_MATERIAL.key), values.get("origin", Batch.Origin.OWN))
        batch.clean_fields(exclude=["code"])
        return writing.create(actor, writing.assign(batch, values, ("material", "origin", *batch.own_fields)))


def update_batch(*, actor: Person, record: Batch, values: Values, lock_version: int, reason: str) -> Batch:
    with writing.write(actor, Role.OPERATOR, record):
        if values.get("code", record.code) != record.code and record.is_own and record.is_used_elsewhere():
            raise ValidationError({"code": "Measurements already name this batch, so its code is fixed."})
        return writing.update(actor, record, values, record.own_fields, lock_version, writing.require_reason(reason))


def fill_batch(
    *,
    actor: Person,
    record: Batch,
    filled_date: date,
    bottle_count: int,
    reserve_every: int | None = None,
    reason: str = "",
) -> Batch:
    """Number the bottles in filling order. With a reason, it corrects an earlier filling."""
    with writing.write(actor, Role.OPERATOR, record):
        if not record.is_own:
            raise Conflict("Only a batch made here is filled here.")
        reserve_every = reserve_every or record.material_definition.reserve_every
        earlier_count, earlier_every = record.bottle_count or 0, record.reserve_every or 1
        if earlier_count and not reason.strip():
            raise ValidationError(
                {"reason": f"{record} already has {earlier_count} bottles. Give a reason to correct that."}
            )
        with writing.changing(actor, record, "filling corrected" if earlier_count else "filled", reason):
            record.filled_date, record.bottle_count, record.reserve_every = filled_date, bottle_count, reserve_every
        if record.bottles.filter(number__gt=bottle_count).exclude(placed=Bottle.State.IN_STOCK).exists():
            raise ValidationError({"bottle_count": "A bottle with a higher number has been shipped or set aside."})
        try:
            record.bottles.filter(number__gt=bottle_count).delete()
        except ProtectedError:
            raise ValidationError({"bottle_count": "A bottle with a higher number has been measured."}) from None
        for every, reserved in ((earlier_every, False), (reserve_every, True)):  # those that a study drew stay reserved
            record.bottles.alias(place=Mod("number", every)).filter(place=0).update(reserved=reserved)
        numbers = range(earlier_count + 1, bottle_count + 1)
        new_bottles = (
            Bottle(batch_id=record.pk, number=number, reserved=number % reserve_every == 0) for number in numbers
        )
        Bottle.objects.bulk_create(new_bottles, batch_size=5000)
        return record
