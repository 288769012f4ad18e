"""The declaration of calibration runs as a kind of run."""

from measurements.calibration_runs.api import CalibrationRunViewSet
from measurements.calibration_runs.filters import CalibrationRunFilter
from measurements.calibration_runs.forms import CalibrationRunForm
from measurements.calibration_runs.models import CalibrationRun
from measurements.calibration_runs.sheet import CalibrationSheet
from measurements.calibration_runs.tables import CalibrationRunTable
from measurements.runs.run_kind import RunKind

CALIBRATION_RUNS = RunKind(
    model=CalibrationRun,
    sheet=CalibrationSheet,
    form=CalibrationRunForm,
    table=CalibrationRunTable,
    filter=CalibrationRunFilter,
    view_set=CalibrationRunViewSet,
    start_title="Start a calibration run",
    empty_list_text="Once a batch is bottled, start a run to calibrate it against weighed KCl.",
)
