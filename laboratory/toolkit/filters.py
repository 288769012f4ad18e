"""Filters, each serving a list page and its API route."""

from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from laboratory.models import AuditEvent, Person


class SearchFilter(django_filters.CharFilter):
    """Every word typed must occur in one of the columns."""

    def __init__(self, *columns: str) -> None:
        super().__init__(label="Search", max_length=200, widget=forms.SearchInput)
        self.columns = columns

    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        for word in (value or "").split():
            matching = qs.model._default_manager.filter(self.occurs(word))
            qs = qs.filter(pk__in=matching.values("pk"))
        return qs

    def occurs(self, word: str) -> Q:
        return Q(*[(f"{column}__icontains", word) for column in self.columns], _connector=Q.OR)


class AnnotationSearchFilter(SearchFilter):
    """For columns of the rows themselves, which may be annotations of the list that is searched."""

    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        for word in (value or "").split():
            qs = qs.filter(self.occurs(word))
        return qs


def day_filter(column: str, label: str, lookup: str) -> Any:
    return django_filters.DateFilter(column, lookup, label=label, widget=forms.DateInput({"type": "date"}))


class PersonFilter(django_filters.FilterSet):
    q = SearchFilter("username", "full_name", "function")

    class Meta:
        model = Person
        fields = ["q", "role", "is_active", "username"]


class AuditEventFilter(django_filters.FilterSet):
    """For the events that `audit_reading.events_for` gives."""

    q = AnnotationSearchFilter("actor_name", "username", "action", "shown_label", "shown_reason")
    from_date = day_filter("occurred_at", "From", "date__gte")
    until_date = day_filter("occurred_at", "Until", "date__lte")

    class Meta:
        model = AuditEvent
        fields = ["q", "from_date", "until_date", "username", "record_type", "record_id", "parent_type", "parent_id"]
