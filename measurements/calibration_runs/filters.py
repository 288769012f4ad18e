"""The filters of the list of calibration runs."""

from laboratory.toolkit.filters import SearchFilter
from measurements.calibration_runs.models import CalibrationRun
from measurements.runs.filters import RUN_FILTERS, RUN_SEARCH_FIELDS, RunFilter


class CalibrationRunFilter(RunFilter):
    q = SearchFilter(*RUN_SEARCH_FIELDS, "kcl_lot__lot_number")

    class Meta:
        model = CalibrationRun
        fields = [*RUN_FILTERS, "kcl_lot"]
