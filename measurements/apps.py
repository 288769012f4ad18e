"""Joins the kinds of run to the engine at start-up."""

from django.apps import AppConfig


class MeasurementsConfig(AppConfig):
    name = "measurements"

    def ready(self) -> None:
        from measurements.kinds import RUN_KINDS
        from measurements.sheets.registry import register_sheet

        for kind in RUN_KINDS:
            register_sheet(kind.model, kind.sheet)
