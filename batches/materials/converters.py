"""A material's key as a part of an address."""

from django.urls.converters import SlugConverter

from batches.materials.registry import MATERIALS


class MaterialConverter(SlugConverter):
    def to_python(self, value: str) -> str:
        if value not in MATERIALS:
            raise ValueError(value)  # Django then tries the next route
        return value
