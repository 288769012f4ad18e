"""The filters of the list of salinometer runs."""

from laboratory.toolkit.filters import SearchFilter
from measurements.runs.filters import RUN_FILTERS, RUN_SEARCH_FIELDS, RunFilter
from measurements.salinometer_runs.models import SalinometerRun


class SalinometerRunFilter(RunFilter):
    q = SearchFilter(*RUN_SEARCH_FIELDS, "standard__code", "salinometer__name")

    class Meta:
        model = SalinometerRun
        fields = [*RUN_FILTERS, "purpose", "salinometer"]
