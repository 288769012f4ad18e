"""The filters of the list of solutions."""

from laboratory.toolkit.filters import SearchFilter
from measurements.runs.filters import RUN_FILTERS, RUN_SEARCH_FIELDS, RunFilter
from measurements.solutions.models import Solution


class SolutionFilter(RunFilter):
    q = SearchFilter(*RUN_SEARCH_FIELDS, "name", "reagent_lots__name")

    class Meta:
        model = Solution
        fields = [*RUN_FILTERS, "purpose", "name"]
