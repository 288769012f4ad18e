"""How the list of studies is searched."""

import django_filters

from laboratory.toolkit.filters import SearchFilter
from uncertainty.models import Study


class StudyFilter(django_filters.FilterSet):
    q = SearchFilter("name", "batches__code", "notes")
    batch = django_filters.CharFilter("batches__code", help_text="A batch's code.")

    class Meta:
        model = Study
        fields = ["q", "batch", "quantity"]
