"""The filter for lists of KCl lots, on pages and in the API."""

import django_filters

from batches.models import KclLot
from laboratory.toolkit.filters import SearchFilter


class KclLotFilter(django_filters.FilterSet):
    q = SearchFilter("maker", "lot_number", "grade", "notes")

    class Meta:
        model = KclLot
        fields = ["q", "maker", "lot_number"]
