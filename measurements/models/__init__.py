"""The models of this app, gathered for Django and for other apps. Each is defined in its subject's folder."""

from measurements.calibration_runs.models import CalibrationRun, PastCalibration
from measurements.direct_runs.models import DirectRun
from measurements.electrodes.models import ElectrodeEvent, ElectrodeSet
from measurements.harned_runs.models import HarnedRun
from measurements.instruments.models import Instrument, InstrumentCalibration
from measurements.method_uncertainties.models import MethodUncertainty
from measurements.runs.models import Run
from measurements.runs.reading_models import Reading, Rejection, Sample
from measurements.salinometer_runs.models import SalinometerRun
from measurements.series.models import HourChoice, Series
from measurements.solutions.models import Solution
from measurements.spectro_runs.models import SpectroRun
from measurements.uploads.models import Acceptance, Upload

__all__ = [
    "Acceptance",
    "CalibrationRun",
    "DirectRun",
    "ElectrodeEvent",
    "ElectrodeSet",
    "HarnedRun",
    "HourChoice",
    "Instrument",
    "InstrumentCalibration",
    "MethodUncertainty",
    "PastCalibration",
    "Reading",
    "Rejection",
    "Run",
    "SalinometerRun",
    "Sample",
    "Series",
    "Solution",
    "SpectroRun",
    "Upload",
]
