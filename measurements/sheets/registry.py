from typing import Any

from measurements.calibration_runs.sheet import CalibrationSheet
from measurements.harned_runs.sheet import HarnedSheet
from measurements.models import CalibrationRun, HarnedRun, Run, SalinometerRun, Solution, SpectroRun
from measurements.salinometer_runs.sheet import SalinometerSheet
from measurements.sheets.base import Sheet
from measurements.solutions.sheet import SolutionSheet
from measurements.spectro_runs.sheet import SpectroSheet

_SHEETS: dict[type[Run], type[Sheet[Any]]] = {
    CalibrationRun: CalibrationSheet,
    Solution: SolutionSheet,
    HarnedRun: HarnedSheet,
    SpectroRun: SpectroSheet,
    SalinometerRun: SalinometerSheet,
}


def sheet_of(run: Run) -> Sheet[Any]:
    return _SHEETS[type(run)](run)
