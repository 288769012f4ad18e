"""The filters of the list of instruments."""

import django_filters

from laboratory.toolkit.filters import SearchFilter
from measurements.instruments.models import Instrument


class InstrumentFilter(django_filters.FilterSet):
    q = SearchFilter("name", "maker", "serial_number")

    class Meta:
        model = Instrument
        fields = ["q", "kind", "name", "in_service"]
