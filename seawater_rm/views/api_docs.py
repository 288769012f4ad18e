"""The API's OpenAPI schema, and the page that shows it."""

from typing import Any, ClassVar

from django.contrib.auth.views import redirect_to_login
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.exceptions import APIException

from batches.materials.registry import material_choices, quantity_choices
from laboratory.models import Role


class _KeptSchema(SchemaGenerator):
    """The schema is the same for everybody, and takes seconds to make. It is made again when its choices change."""

    kept: ClassVar[tuple[Any, Any]] = (None, None)  # the choices, and the schema that lists them

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        choices = (material_choices(), quantity_choices())
        kept_choices, schema = _KeptSchema.kept
        if kept_choices != choices:
            schema = super().get_schema(request, public)
            _KeptSchema.kept = (choices, schema)
        return schema


class SchemaView(SpectacularAPIView):
    generator_class = _KeptSchema
    read_role = Role.INSTRUMENT
    renderer_classes = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]  # JSON first, as errors are


class DocsView(SpectacularSwaggerSplitView):
    read_role = Role.INSTRUMENT

    def handle_exception(self, exc: Exception) -> Any:
        """It is a page, so a visitor is sent to sign in."""
        if isinstance(exc, APIException):
            return redirect_to_login(self.request.get_full_path())
        raise exc
