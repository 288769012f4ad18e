"""View sets that hand every write to a service."""

from typing import Any, ClassVar

from django.db.models import Model
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from laboratory.models import Person, Role
from laboratory.records.register import MOST_ROWS, Register
from laboratory.toolkit.api.serializers import ReasonSerializer


def actor_of(request: Request) -> Person:
    """The person who made a request that has passed the check of its role."""
    assert isinstance(request.user, Person)
    return request.user


def parsed(shape: type[serializers.BaseSerializer], request: Request, **options: Any) -> dict[str, Any]:
    """The values of the request's body, as the serializer `shape` reads them. Bad input is refused."""
    serializer = shape(data=request.data, **options)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def parsed_edit(shape: type[serializers.BaseSerializer], request: Request, record: Model) -> dict[str, Any]:
    """A PATCH as the `values`, `lock_version` and `reason` that an update service takes."""
    values = parsed(shape, request, instance=record, partial=True)
    if "lock_version" not in values:
        raise serializers.ValidationError(
            {"lock_version": "Send the lock_version that you read, so that no edit is lost."}
        )
    lock_version = values.pop("lock_version")
    reason = values.pop("reason", "")
    # A client may send back the whole record that it read, with the keys that cannot change.
    changed = {name: value for name, value in values.items() if not _is_unchanged(record, name, value)}
    return {"values": changed, "lock_version": lock_version, "reason": reason}


def _is_unchanged(record: Model, name: str, value: Any) -> bool:
    stored = getattr(record, name, None)
    return bool(stored == value) and str(stored) == str(value)  # 0.10 equals 0.1, but has other digits


def _without_edit_keys(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in ("lock_version", "reason")}


class ReadViewSet(viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = "[0-9]{1,18}"
    read_role: ClassVar[Role] = Role.VIEWER
    write_role: ClassVar[Role] = Role.OPERATOR

    def answer(self, record: Model, status: int = 200) -> Response:
        """The response that holds this record."""
        return Response(self.get_serializer(record).data, status)

    def new_values(self) -> dict[str, Any]:
        """The values of a new record, from the request's body."""
        return _without_edit_keys(parsed(self.get_serializer_class(), self.request))

    def with_reason(self, service: Any, **arguments: Any) -> Response:
        """Call a service that takes the record and a reason, and answer with what it gives."""
        reason = parsed(ReasonSerializer, self.request)["reason"]
        return self.answer(service(actor=actor_of(self.request), record=self.get_object(), reason=reason, **arguments))

    def edit(self, service: Any) -> Response:
        """Hand a PATCH to an update service, and answer with what it gives."""
        record = self.get_object()
        edit = parsed_edit(self.get_serializer_class(), self.request, record)
        return self.answer(service(actor=actor_of(self.request), record=record, **edit))


class RegisterViewSet(ReadViewSet):
    register: ClassVar[Register]

    def create(self, request: Request) -> Response:
        return self.answer(self.register.create(actor=actor_of(request), values=self.new_values()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct the record. Needs `lock_version` and `reason`."""
        return self.edit(self.register.update)


class ManyViewSet(RegisterViewSet):
    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def many(self, request: Request) -> Response:
        """Add a list of them, all or none."""
        options: dict[str, Any] = {"many": True, "max_length": MOST_ROWS}
        serializer = self.get_serializer_class()(data=request.data, **options)
        serializer.is_valid(raise_exception=True)
        rows = [_without_edit_keys(values) for values in serializer.validated_data]
        records = self.register.create_many(actor=actor_of(request), rows=rows)
        return Response(self.get_serializer(records, many=True).data, 201)


class EntryViewSet(RegisterViewSet):
    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """Mark an entry that was made by mistake. It stays visible, and no longer counts."""
        return self.with_reason(self.register.void)
