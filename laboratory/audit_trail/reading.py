"""The audit trail as one person may read it. What an event says of a token is for its owner and the administrators."""

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, TextField, Value, When
from django.db.models.functions import Concat

from laboratory.models import AuditEvent, Person, Role, Token


def events_for(reader: Person) -> QuerySet[AuditEvent]:
    """Every event, each with `is_withheld`, `shown_label` and `shown_reason`.

    Show, search and sort by these, and never by the stored label and reason: a match or an order gives a name away too.
    Show `before` and `after` only if the event is not withheld. No event is left out, so the chain has no gaps.
    """
    if reader.has_role(Role.ADMINISTRATOR):
        return AuditEvent.objects.annotate(
            is_withheld=Value(False), shown_label=F("record_label"), shown_reason=F("reason")
        )
    withheld = Q(record_type=Token._meta.label_lower) & ~Q(parent_id=reader.pk)
    owner_name = Subquery(Person.objects.filter(pk=OuterRef("parent_id")).values("full_name"))
    label = Concat(Value("A token of "), owner_name, output_field=TextField())
    return AuditEvent.objects.annotate(
        is_withheld=Case(When(withheld, then=True), default=False),
        shown_label=Case(When(withheld, then=label), default="record_label", output_field=TextField()),
        shown_reason=Case(When(withheld, then=Value("")), default="reason", output_field=TextField()),
    )
