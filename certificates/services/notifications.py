from django.core.exceptions import ValidationError

from certificates.holders import event_of, holders_of
from certificates.letters import new_notice
from certificates.models import Certificate, Notification
from certificates.services.copies import keep_copy
from laboratory.errors import Conflict
from laboratory.models import Person, Role
from laboratory.services import writing
from laboratory.services.register import Register
from laboratory.services.writing import Values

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
