"""The declaration of salinometer runs as a kind of run."""

from measurements.runs.run_kind import RunKind
from measurements.salinometer_runs.api import SalinometerRunViewSet
from measurements.salinometer_runs.filters import SalinometerRunFilter
from measurements.salinometer_runs.forms import SalinometerRunForm
from measurements.salinometer_runs.models import SalinometerRun
from measurements.salinometer_runs.sheet import SalinometerSheet
from measurements.salinometer_runs.tables import SalinometerRunTable

SALINOMETER_RUNS = RunKind(
    model=SalinometerRun,
    sheet=SalinometerSheet,
    form=SalinometerRunForm,
    table=SalinometerRunTable,
    filter=SalinometerRunFilter,
    view_set=SalinometerRunViewSet,
    start_title="Start a salinometer run",
    empty_list_text="Read samples between bottles of a standard, or check a salinometer's linearity.",
    variants=dict(SalinometerRun.Purpose.choices),
)
