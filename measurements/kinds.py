"""The one list of the kinds of run. Each is declared in `kind.py` in its own folder."""

from measurements.calibration_runs.kind import CALIBRATION_RUNS
from measurements.direct_runs.kind import DIRECT_RUNS
from measurements.harned_runs.kind import HARNED_RUNS
from measurements.salinometer_runs.kind import SALINOMETER_RUNS
from measurements.solutions.kind import SOLUTIONS
from measurements.spectro_runs.kind import SPECTRO_RUNS

RUN_KINDS = (
    CALIBRATION_RUNS,
    SOLUTIONS,
    HARNED_RUNS,
    SPECTRO_RUNS,
    SALINOMETER_RUNS,
    DIRECT_RUNS,
)

RUN_MODELS = tuple(kind.model for kind in RUN_KINDS)
