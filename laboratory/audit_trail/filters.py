"""The filter of the audit trail, on its page and in the API."""

import django_filters

from laboratory.models import AuditEvent
from laboratory.toolkit.filters import AnnotationSearchFilter, day_filter


class AuditEventFilter(django_filters.FilterSet):
    """It needs the annotations that `reading.events_for` adds to the events."""

    q = AnnotationSearchFilter("actor_name", "username", "action", "shown_label", "shown_reason")
    from_date = day_filter("occurred_at", "From", "date__gte")
    until_date = day_filter("occurred_at", "Until", "date__lte")

    class Meta:
        model = AuditEvent
        fields = ["q", "from_date", "until_date", "username", "record_type", "record_id", "parent_type", "parent_id"]
