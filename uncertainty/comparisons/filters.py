"""The search of the list of comparisons."""

import django_filters

from laboratory.toolkit.filters import SearchFilter
from uncertainty.models import Comparison


class ComparisonFilter(django_filters.FilterSet):
    q = SearchFilter("name", "measurand", "material", "batch__code")

    class Meta:
        model = Comparison
        fields = ["q"]
