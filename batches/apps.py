from django.apps import AppConfig
from django.urls import register_converter

from batches.materials.converters import MaterialConverter


class BatchesConfig(AppConfig):
    name = "batches"

    def ready(self) -> None:
        register_converter(MaterialConverter, "material")
