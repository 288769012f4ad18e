from django.apps import AppConfig


class UncertaintyConfig(AppConfig):
    name = "uncertainty"

    def ready(self) -> None:
        from batches.materials.signals import definition_changed
        from measurements.signals import bottle_events_wanted, run_changed
        from uncertainty.bottles.events import bottle_events
        from uncertainty.evaluations.displays import DISPLAYS
        from uncertainty.evaluations.following import follow_definition, follow_run
        from uncertainty.evaluations.general_displays import GENERAL_DISPLAYS

        DISPLAYS.update(GENERAL_DISPLAYS)
        definition_changed.connect(follow_definition)
        run_changed.connect(follow_run)
        bottle_events_wanted.connect(bottle_events)
