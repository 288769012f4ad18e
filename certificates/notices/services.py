from django.core.exceptions import ValidationError

from certificates.copies.services import keep_copy
from certificates.models import Certificate, Notification
from certificates.notices.holders import event_of, holders_of
from certificates.shipping.letters import new_notice
from laboratory.models import Person, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict
from laboratory.records.register import Register
from laboratory.records.writing import Values

notifications = Register(
    Notification, ("told_date", "means", "person_told", "notes"), "certificate", fixed=("customer",)
)


def record_told(*, actor: Person, values: Values) -> Notification:
    certificate: Certificate = values["certificate"]
    with writing.write(actor, Role.OPERATOR, certificate):
        if not event_of(certificate):
            raise Conflict("There is nothing to tell of it: only a withdrawal, or the newest version, is news.")
        holder = next((each for each in holders_of(certificate) if each.customer == values["customer"]), None)
        if holder is None:
            raise ValidationError({"customer": "They were sent no bottle that this affects."})
        told = notifications.add(actor, values, event=holder.event, notice=holder.notice, told_by=actor)
        keep_copy(told, new_notice(holder, told))
        return told
