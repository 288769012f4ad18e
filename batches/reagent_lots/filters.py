"""The filter for lists of reagent lots, on pages and in the API."""

import django_filters

from batches.models import ReagentLot
from laboratory.toolkit.filters import SearchFilter


class ReagentLotFilter(django_filters.FilterSet):
    q = SearchFilter("name", "maker", "lot_number", "certificate_number", "notes")

    class Meta:
        model = ReagentLot
        fields = ["q", "kind", "name", "salt"]
