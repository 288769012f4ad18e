"""Returns of bottles in the API."""

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from batches.batches.api import batch_field
from certificates.models import BottleReturn
from certificates.returns.services import take_back, void_return
from laboratory.people.api import username_field
from laboratory.toolkit.api.serializers import ReasonSerializer, RecordSerializer
from laboratory.toolkit.api.views import ReadViewSet, actor_of, parsed


class BottleReturnSerializer(RecordSerializer):
    batch = batch_field()
    received_by = username_field(read_only=True)

    class Meta:
        model = BottleReturn
        fields = [
            "id",
            "batch",
            "bottles",
            "returned_date",
            "reason",
            "shipment",
            "comparison",
            "received_by",
            "void_reason",
        ]


class BottleReturnViewSet(ReadViewSet):
    """Shipped bottles that came back. They can be measured, but are never shipped again."""

    queryset = BottleReturn.objects.select_related("batch", "received_by")
    serializer_class = BottleReturnSerializer
    filterset_fields = ["batch", "shipment", "comparison"]

    def create(self, request: Request) -> Response:
        """The bottles must have left in one shipment, or in one comparison."""
        values = parsed(BottleReturnSerializer, request)
        return self.answer(take_back(actor=actor_of(request), **values), 201)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """For bottles that did not come back. They count as shipped again."""
        return self.with_reason(void_return)
