"""The filters of the list of Harned runs."""

from laboratory.toolkit.filters import SearchFilter
from measurements.harned_runs.models import HarnedRun
from measurements.runs.filters import RUN_FILTERS, RUN_SEARCH_FIELDS, RunFilter


class HarnedRunFilter(RunFilter):
    q = SearchFilter(*RUN_SEARCH_FIELDS, "electrode_set__name")

    class Meta:
        model = HarnedRun
        fields = [*RUN_FILTERS, "step", "electrode_set"]
