"""The parts of filters. A filter serves both a list page and its API route."""

from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet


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
        """The condition that the word occurs in any of the columns, in any case."""
        return Q(*[(f"{column}__icontains", word) for column in self.columns], _connector=Q.OR)


class AnnotationSearchFilter(SearchFilter):
    """For columns of the rows themselves, which may be annotations of the list that is searched."""

    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        for word in (value or "").split():
            qs = qs.filter(self.occurs(word))
        return qs


def day_filter(column: str, label: str, lookup: str) -> Any:
    """A filter that compares a column with a day by a Django `lookup`, such as `date__gte`."""
    return django_filters.DateFilter(column, lookup, label=label, widget=forms.DateInput({"type": "date"}))
