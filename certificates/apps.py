from django.apps import AppConfig


class CertificatesConfig(AppConfig):
    name = "certificates"

    def ready(self) -> None:
        from certificates.matters.watching import after_write
        from certificates.stock.bottle_events import bottle_events
        from laboratory.records.writing import written
        from measurements.signals import bottle_events_wanted

        bottle_events_wanted.connect(bottle_events)
        written.connect(after_write)
