"""The declaration of direct runs as a kind of run."""

from measurements.direct_runs.api import DirectRunViewSet
from measurements.direct_runs.filters import DirectRunFilter
from measurements.direct_runs.forms import DirectRunForm
from measurements.direct_runs.models import DirectRun
from measurements.direct_runs.sheet import DirectSheet
from measurements.direct_runs.tables import DirectRunTable
from measurements.runs.run_kind import RunKind

DIRECT_RUNS = RunKind(
    model=DirectRun,
    sheet=DirectSheet,
    form=DirectRunForm,
    table=DirectRunTable,
    filter=DirectRunFilter,
    view_set=DirectRunViewSet,
    listed_links=("quantities", "reference"),
    start_title="Start a direct run",
    empty_list_text="Once a batch is filled, measure its quantities with an analyser, and enter the results in a run.",
)
