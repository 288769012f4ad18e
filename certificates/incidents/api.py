"""Complaints, non-conforming work and quarantine in the API."""

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from batches.batches.api import batch_field
from certificates.incidents import services
from certificates.models import Incident
from laboratory.models import Role
from laboratory.toolkit.api.serializers import EditableSerializer, ReasonSerializer
from laboratory.toolkit.api.views import ReadViewSet, RegisterViewSet


class BatchQuarantine(ReadViewSet):
    """The routes of a batch that begin and end its quarantine."""

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def quarantine(self, request: Request, pk: str) -> Response:
        """Stop its certificates and its shipments."""
        return self.with_reason(services.quarantine)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], write_role=Role.APPROVER)
    def release(self, request: Request, pk: str) -> Response:
        """End its quarantine."""
        return self.with_reason(services.release)


class IncidentSerializer(EditableSerializer):
    batch = batch_field()

    class Meta:
        model = Incident
        fields = ["batch", *services.incidents.fields, "closed_date"]


class IncidentViewSet(RegisterViewSet):
    """Complaints and non-conforming work."""

    queryset = Incident.objects.select_related("batch")
    serializer_class = IncidentSerializer
    filterset_fields = ["batch", "kind", "customer"]
    register = services.incidents

    def partial_update(self, request: Request, pk: str) -> Response:
        return self.edit(services.update_incident)

    @action(detail=True, methods=["post"], write_role=Role.APPROVER)
    def close(self, request: Request, pk: str) -> Response:
        """Needs `lock_version`, and `findings` and `outcome` unless it has them."""
        return self.edit(services.close_incident)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], write_role=Role.APPROVER)
    def reopen(self, request: Request, pk: str) -> Response:
        return self.with_reason(services.reopen_incident)
