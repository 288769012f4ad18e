"""What needs somebody's eye after a batch is certified: matters, checks, expiry, customers to tell, and complaints."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from batches.models import Batch
from certificates.approval.models import OPEN
from certificates.models import Certificate, Incident, Matter, Notification, SigningKey
from certificates.notices.holders import untold
from certificates.shipping.models import shipped_lines
from laboratory.fields import today
from laboratory.models import Role
from laboratory.toolkit.pages.records import Action, url
from laboratory.toolkit.pages.to_do import NOTICE, Task
from uncertainty.evaluations.subjects import MONITORING
from uncertainty.evaluations.survey import batch_standing
from uncertainty.models import Evaluation, StabilityStudy
from uncertainty.procedures.registry import usual_procedure
from uncertainty.studies.schedule import appointments


def matter_tasks() -> list[Task]:
    """Every open matter, however old. Those that stop shipping come first."""
    matters = Matter.objects.open().select_related("certificate__batch").order_by("pk")
    tasks = []
    for matter in sorted(matters, key=lambda each: not each.stops_shipping):
        shipping = "Shipping is stopped." if matter.stops_shipping else "Shipping goes on."
        text = f"{matter.certificate}: {matter.description} {shipping}"
        action = Action("Open the matter", matter.get_absolute_url(), Role.VIEWER, primary=True)
        tasks.append(Task.about(matter.certificate.batch, text, action, alarm=matter.get_cause_display()))
    return tasks


def _failed_checks_of_standards() -> Iterator[Task]:
    """Of past and bought batches that are still in use. They have no certificate here, and so no matters."""
    for batch in Batch.objects.filter(expiry_date__gte=today(), evaluations__topic=MONITORING).distinct():
        last = batch.evaluations.filter(topic=MONITORING, status=Evaluation.Stage.DONE).first()
        # The newest evaluation is cheap to read. The checks are judged afresh only if it found a failure.
        if batch.is_own or last is None or last.result["passes"]:
            continue
        action = Action("Look at the checks", url("checks", batch), Role.VIEWER, primary=True)
        for failure in batch_standing(batch).failures:
            yield Task.about(batch, failure, action, alarm="Failed check")


def _due_checks() -> Iterator[Task]:
    for study in StabilityStudy.objects.filter(void_reason="", is_closed=False, purpose="storage").exclude(schedule=[]):
        due = {each.batch: each for each in appointments(study) if each.is_due}
        for batch, each in due.items():
            verb = "fell" if each.due_date and each.due_date < today() else "falls"
            text = f"Its {each.age}-month check, for “{study}”, {verb} due on {each.due_date}."
            yield Task.about(batch, text, Action("Check it", usual_procedure(batch).guide.check_url(batch)))


def _expiring() -> Iterator[Task]:
    near = (today() - timedelta(days=7), today() + NOTICE)
    found = Certificate.objects.filter(status="issued", valid_until_date__range=near).exclude(
        batch__certificates__status__in=OPEN
    )
    for certificate in found.select_related("batch"):
        day = certificate.valid_until_date
        text = f"{certificate} {'ran' if day < today() else 'runs'} out on {day}. After a check, it can be extended."
        yield Task.about(certificate.batch, text, Action("Go to its checks", url("checks", certificate.batch)))


def _untold() -> Iterator[Task]:
    news = Certificate.objects.filter(Q(status="withdrawn") | Q(status="issued", version__gt=1))
    # A line of a customer who has no notification: cheap to ask, and rare, so only those are looked at closely.
    told = Notification.objects.filter(
        certificate=OuterRef(OuterRef("pk")), customer=OuterRef("shipment__customer"), void_reason=""
    ).filter(Q(event="withdrawn") | Q(certificate__status="issued"))
    lines = shipped_lines().filter(~Exists(told), batch=OuterRef("batch"))
    for certificate in news.filter(Exists(lines)):
        if holders := untold(certificate):
            what = "is withdrawn" if certificate.status == "withdrawn" else "replaces an earlier one"
            text = f"{certificate} {what}, and {len(holders)} of its customers must still be told."
            action = Action("See whom to tell", url("holders", certificate), primary=True)
            yield Task.about(certificate.batch, text, action, alarm="Withdrawn" * (certificate.status == "withdrawn"))


def _incidents() -> Iterator[Task]:
    for batch in Batch.objects.exclude(quarantine_reason=""):
        action = Action("Look into it", url("incidents", batch), Role.APPROVER)
        yield Task.about(batch, f"It is in quarantine: {batch.quarantine_reason}", action)
    for incident in Incident.objects.filter(closed_date=None).select_related("batch"):
        action = Action("Look at it", incident.get_absolute_url(), Role.APPROVER)
        yield Task.about(incident.batch, f"{incident} has been open since {incident.raised_date}.", action)


def _signing_key() -> Iterator[Task]:
    key = SigningKey.objects.first()
    if key and (key.fault or key.expires_at.date() <= today() + NOTICE):
        action = Action("Replace the key", reverse("add-signing-key"), Role.ADMINISTRATOR)
        yield Task.about(key, key.fault or f"It expires on {key.expires_at:%Y-%m-%d}.", action)


def watch_tasks() -> list[Task]:
    return [*_failed_checks_of_standards(), *_due_checks(), *_expiring(), *_untold(), *_incidents(), *_signing_key()]
