"""What the OpenAPI schema adds to every route: the shape of errors, and the header that makes a retry safe."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from laboratory.retries.api import HEADER, LONGEST_KEY, REPLAY_HEADER
from laboratory.toolkit.api.errors import ErrorSerializer

_IDEMPOTENCY_KEY = OpenApiParameter(
    HEADER,
    {"type": "string", "maxLength": LONGEST_KEY},
    location="header",
    description=(
        "Makes the request safe to retry. Choose a new key, such as a UUID, for each request. A retry with the same "
        f"key writes nothing, and gets the first answer with the header `{REPLAY_HEADER}: true`. "
        "The same key with another route or body gets 409."
    ),
)


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        parameters = list(super().get_override_parameters())
        if self.method == "POST":
            parameters.append(_IDEMPOTENCY_KEY)
        return parameters

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        error = self._get_response_for_code(ErrorSerializer, "4XX", ["application/json"])
        return {
            **super()._get_response_bodies(direction),
            "4XX": error | {"description": "Every error has this shape."},
        }

    def get_request_serializer(self) -> Any:
        return self._as_list_for_many(super().get_request_serializer())

    def get_response_serializers(self) -> Any:
        return self._as_list_for_many(super().get_response_serializers())

    def _as_list_for_many(self, serializer: Any) -> Any:
        if getattr(self.view, "action", None) == "many":
            return type(serializer)(many=True)
        return serializer
