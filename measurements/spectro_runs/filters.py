"""The filters of the list of spectrophotometer runs."""

from laboratory.toolkit.filters import SearchFilter
from measurements.runs.filters import RUN_FILTERS, RUN_SEARCH_FIELDS, RunFilter
from measurements.spectro_runs.models import SpectroRun


class SpectroRunFilter(RunFilter):
    q = SearchFilter(*RUN_SEARCH_FIELDS, "dye_lot__name")

    class Meta:
        model = SpectroRun
        fields = [*RUN_FILTERS, "dye_lot"]
