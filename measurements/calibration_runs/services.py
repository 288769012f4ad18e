"""Entering the results of past calibrations. Runs are written by `measurements.runs`."""

from laboratory.records.register import Register
from measurements.calibration_runs.models import PastCalibration

past_calibrations = Register(PastCalibration, ("measured_date", "operator", "kcl_lot", "z_n15", "r15", "u"), "batch")
