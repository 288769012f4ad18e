from django.apps import AppConfig


class UncertaintyConfig(AppConfig):
    name = "uncertainty"

    def ready(self) -> None:
        from measurements.signals import bottle_events_wanted, run_changed
        from uncertainty.bottles.events import bottle_events
        from uncertainty.evaluations.services import follow_run

        run_changed.connect(follow_run)
        bottle_events_wanted.connect(bottle_events)
