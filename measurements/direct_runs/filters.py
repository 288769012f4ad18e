"""The filters of the list of direct runs."""

import django_filters

from laboratory.toolkit.filters import SearchFilter
from measurements.direct_runs.models import DirectRun
from measurements.runs.filters import RUN_FILTERS, RUN_SEARCH_FIELDS, RunFilter


class DirectRunFilter(RunFilter):
    q = SearchFilter(*RUN_SEARCH_FIELDS, "reference__code", "analyser__name")
    reference = django_filters.CharFilter("reference__code", help_text="A batch's code.")

    class Meta:
        model = DirectRun
        fields = [*RUN_FILTERS, "is_check", "reference", "analyser"]
