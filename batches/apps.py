from django.apps import AppConfig
from django.urls import register_converter
from django.urls.converters import StringConverter


class BatchesConfig(AppConfig):
    name = "batches"

    def ready(self) -> None:
        from batches.materials.definitions import Material

        class MaterialConverter(StringConverter):
            regex = "|".join(Material.values)

        register_converter(MaterialConverter, "material")
