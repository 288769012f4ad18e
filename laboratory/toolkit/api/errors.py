"""The API's one shape of error."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django
from django.http import Http404
from django.http.multipartparser import MultiPartParserError
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from laboratory.records.errors import Conflict, EditConflict

_WHOLE_REQUEST = ("__all__", "non_field_errors", "")


class ErrorDetailSerializer(serializers.Serializer):
    code = serializers.CharField(
        help_text="Such as invalid, not_authenticated, permission_denied, not_found, conflict or edit_conflict."
    )
    message = serializers.CharField()

    def get_fields(self) -> dict[str, serializers.Field]:
        # Declared here because `fields` is also an attribute of every serializer.
        by_key = serializers.DictField(
            child=serializers.ListField(child=serializers.CharField()),
            help_text="Messages by the dotted path of their key.",
        )
        return {**super().get_fields(), "fields": by_key}


class ErrorSerializer(serializers.Serializer):
    error = ErrorDetailSerializer()


def error_body(code: str, message: str, fields: dict[str, list[str]] | None = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "fields": fields or {}}}


def _flatten(detail: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flatten(inner, path if key in _WHOLE_REQUEST else (*path, str(key)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield ".".join(path), str(detail)


def handle(error: Exception, context: Any) -> Response | None:
    match error:
        case django.ValidationError() | exceptions.ValidationError():
            found = list(_flatten(serializers.as_serializer_error(error)))
            fields = {key: [text for other, text in found if other == key] for key, _ in found if key}
            message = " ".join(f"{key}: {text}" if key else text for key, text in found)
            return Response(error_body("invalid", message, fields), 400)
        case Conflict():
            return Response(
                error_body("edit_conflict" if isinstance(error, EditConflict) else "conflict", str(error)), 409
            )
        case django.PermissionDenied():
            return Response(error_body("permission_denied", str(error)), 403)
        case Http404():
            return Response(error_body("not_found", "There is no such record."), 404)
        case django.RequestDataTooBig():
            return Response(error_body("too_large", f"The request is too large. {error}".strip()), 413)
        case MultiPartParserError():
            return Response(error_body("parse_error", f"The multipart body cannot be read: {error}"), 400)
        case exceptions.Throttled():
            return Response(error_body("throttled", str(error.detail)), 429, headers={"Retry-After": "60"})
        case exceptions.APIException():
            headers = {"WWW-Authenticate": header} if (header := getattr(error, "auth_header", None)) else None
            return Response(error_body(error.default_code, str(error.detail)), error.status_code, headers=headers)
    return None
