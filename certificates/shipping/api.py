"""Stock, customers, shipments and the notices that follow them."""

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from batches.batches.api import batch_field
from batches.models import Bottle
from certificates.approval.filters import CustomerFilter, ShipmentFilter
from certificates.models import Customer, Notification, Shipment, ShipmentLine
from certificates.notices.services import notifications, record_told
from certificates.printouts import downloads
from certificates.shipping import services as shipping
from certificates.stock import stock
from laboratory.models import Role
from laboratory.people.api import username_field
from laboratory.toolkit.api.serializers import EditableSerializer, ReasonSerializer, RecordSerializer, StrictSerializer
from laboratory.toolkit.api.views import EntryViewSet, ReadViewSet, RegisterViewSet, actor_of, parsed


class HoldingSerializer(serializers.Serializer):
    state = serializers.ChoiceField(Bottle.State.choices)
    count = serializers.IntegerField(source="number_of")
    bottles = serializers.CharField(help_text="Numbers and ranges.")


class MoveBottlesSerializer(StrictSerializer):
    bottles = serializers.CharField(max_length=20_000, help_text="Numbers and ranges, as in 1-120, 135.")
    state = serializers.ChoiceField(Bottle.State.choices)
    reason = serializers.CharField()


class BatchStock(ReadViewSet):
    @extend_schema(responses=HoldingSerializer(many=True))
    @action(detail=True, read_role=Role.VIEWER, pagination_class=None, filter_backends=[])
    def stock(self, request: Request, pk: str) -> Response:
        """Its bottles, by state."""
        return Response(HoldingSerializer(stock.holdings(self.get_object()), many=True).data)

    @extend_schema(request=MoveBottlesSerializer, responses=HoldingSerializer(many=True))
    @action(detail=True, methods=["post"], url_path="move-bottles", pagination_class=None, filter_backends=[])
    def move_bottles(self, request: Request, pk: str) -> Response:
        """Put bottles into any state but shipped."""
        shipping.move_bottles(
            actor=actor_of(request), record=self.get_object(), **parsed(MoveBottlesSerializer, request)
        )
        return self.stock(request, pk)


class CustomerSerializer(EditableSerializer):
    class Meta:
        model = Customer
        fields = shipping.customers.fields


class CustomerViewSet(RegisterViewSet):
    queryset = Customer.objects.all()
    serializer_class = CustomerSerializer
    filterset_class = CustomerFilter
    register = shipping.customers


class ShipmentLineSerializer(RecordSerializer):
    batch = batch_field()

    class Meta:
        model = ShipmentLine
        fields = ["batch", "bottles", "count", "certificate"]
        read_only_fields = ["count", "certificate"]


class ShipmentSerializer(RecordSerializer):
    lines = ShipmentLineSerializer(many=True)
    shipped_by = username_field(read_only=True)

    class Meta:
        model = Shipment
        fields = ["id", *shipping.SHIPMENT_FIELDS, "lines", "shipped_by", "void_reason"]


class ShipmentViewSet(ReadViewSet):
    queryset = Shipment.objects.select_related("shipped_by").prefetch_related("lines__batch")
    serializer_class = ShipmentSerializer
    filterset_class = ShipmentFilter

    def create(self, request: Request) -> Response:
        """All of its bottles are shipped, or none."""
        values = self.new_values()
        lines = values.pop("lines")
        return self.answer(shipping.create_shipment(actor=actor_of(request), values=values, lines=lines), 201)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """For bottles that never left. They go back in stock."""
        return self.with_reason(shipping.void_shipment)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, url_path="packing-list")
    def packing_list(self, request: Request, pk: str) -> HttpResponse:
        return downloads.packing_list(self.get_object())


class NotificationSerializer(EditableSerializer):
    told_by = username_field(read_only=True)

    class Meta:
        model = Notification
        fields = ["certificate", "customer", *notifications.fields, "event", "notice", "told_by", "void_reason"]


class NotificationViewSet(EntryViewSet):
    """Who was told of a withdrawal or a new version. A certificate's `holders` are those to tell."""

    queryset = Notification.objects.select_related("told_by")
    serializer_class = NotificationSerializer
    filterset_fields = ["certificate", "customer"]
    register = notifications

    def create(self, request: Request) -> Response:
        return self.answer(record_told(actor=actor_of(request), values=self.new_values()), 201)
