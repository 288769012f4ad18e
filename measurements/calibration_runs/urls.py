"""The addresses of the pages of past calibrations. Runs get theirs from `measurements.runs.urls`."""

from laboratory.toolkit.pages.registers import register_routes
from measurements.calibration_runs.services import past_calibrations

urlpatterns = register_routes(
    past_calibrations, "past-calibration", add_at="batches/<int:pk>/past-calibrations/add/", at="past-calibrations"
)
