from django.apps import AppConfig
from django.urls import register_converter


class BatchesConfig(AppConfig):
    name = "batches"

    def ready(self) -> None:
        from batches.materials.converters import MaterialConverter

        register_converter(MaterialConverter, "material")
