"""The filters of the list of electrode sets."""

import django_filters

from laboratory.toolkit.filters import SearchFilter
from measurements.electrodes.models import ElectrodeSet


class ElectrodeSetFilter(django_filters.FilterSet):
    q = SearchFilter("name", "notes")

    class Meta:
        model = ElectrodeSet
        fields = ["q", "name", "in_service"]
