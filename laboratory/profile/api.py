from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from laboratory.audit_trail import audit
from laboratory.audit_trail.reading import events_for
from laboratory.models import AuditEvent, Laboratory, Role
from laboratory.profile.services import LABORATORY_FIELDS, set_logo, update_laboratory
from laboratory.toolkit.api.serializers import Base64Field, EditableSerializer, RecordSerializer, StrictSerializer
from laboratory.toolkit.api.views import ReadViewSet, actor_of, parsed, parsed_edit
from laboratory.toolkit.filters import AuditEventFilter


class LaboratorySerializer(EditableSerializer):
    class Meta:
        model = Laboratory
        fields = [*LABORATORY_FIELDS, "logo_sha256", "is_example"]


class LaboratoryView(APIView):
    """The laboratory's name, address, time zone and rules."""

    read_role, write_role = Role.VIEWER, Role.ADMINISTRATOR

    @extend_schema(responses=LaboratorySerializer)
    def get(self, request: Request) -> Response:
        return Response(LaboratorySerializer(Laboratory.current()).data)

    @extend_schema(request=LaboratorySerializer, responses=LaboratorySerializer)
    def patch(self, request: Request) -> Response:
        edit = parsed_edit(LaboratorySerializer, request, Laboratory.current())
        return Response(LaboratorySerializer(update_laboratory(actor=actor_of(request), **edit)).data)


class AuditEventSerializer(RecordSerializer):
    record_label = serializers.CharField(source="shown_label", label="Record")
    reason = serializers.CharField(source="shown_reason", required=False, allow_blank=True)
    is_withheld = serializers.BooleanField(
        read_only=True,
        help_text="True for an event of another person's token, whose name, values and reason are then left out.",
    )

    class Meta:
        model = AuditEvent
        fields = "__all__"

    def to_representation(self, instance: Any) -> dict[str, Any]:
        data = super().to_representation(instance)
        if instance.is_withheld:
            data |= {"before": {}, "after": {}}
        return data


class ChainSerializer(serializers.Serializer):
    first_broken_event = serializers.IntegerField(allow_null=True, help_text="Null if the chain is whole.")


class AuditEventViewSet(ReadViewSet):
    """The audit trail, newest first. Filter by `record_type` and `record_id` for one record's history."""

    queryset = AuditEvent.objects.all()
    serializer_class = AuditEventSerializer
    filterset_class = AuditEventFilter

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        return super().filter_queryset(events_for(actor_of(self.request)))

    @extend_schema(responses=ChainSerializer)
    @action(detail=False)
    def chain(self, request: Request) -> Response:
        """Check every event against its hash."""
        return Response({"first_broken_event": audit.first_broken_event()})


class LogoSerializer(StrictSerializer):
    file = Base64Field(allow_null=True, help_text="A PNG or JPEG picture; null takes the logo away.")


class LogoView(APIView):
    read_role, write_role = Role.VIEWER, Role.ADMINISTRATOR

    @extend_schema(request=LogoSerializer, responses=LaboratorySerializer)
    def put(self, request: Request) -> Response:
        """The logo that PDFs print."""
        laboratory = set_logo(actor=actor_of(request), content=parsed(LogoSerializer, request)["file"])
        return Response(LaboratorySerializer(laboratory).data)
