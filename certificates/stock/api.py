"""A batch's stock in the API."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from batches.models import Bottle
from certificates.stock import services
from certificates.stock.states import stock_counts
from laboratory.models import Role
from laboratory.toolkit.api.serializers import StrictSerializer
from laboratory.toolkit.api.views import ReadViewSet, actor_of, parsed


class HoldingSerializer(serializers.Serializer):
    state = serializers.ChoiceField(Bottle.State.choices)
    count = serializers.IntegerField(source="bottle_count")
    bottles = serializers.CharField(help_text="Numbers and ranges.")


class MoveBottlesSerializer(StrictSerializer):
    bottles = serializers.CharField(max_length=20_000, help_text="Numbers and ranges, as in 1-120, 135.")
    state = serializers.ChoiceField(Bottle.State.choices)
    reason = serializers.CharField()


class BatchStock(ReadViewSet):
    """The routes of a batch that show and change its stock."""

    @extend_schema(responses=HoldingSerializer(many=True))
    @action(detail=True, read_role=Role.VIEWER, pagination_class=None, filter_backends=[])
    def stock(self, request: Request, pk: str) -> Response:
        """Its bottles, by state."""
        counts = stock_counts(self.get_object())
        return Response(HoldingSerializer(counts, many=True).data)

    @extend_schema(request=MoveBottlesSerializer, responses=HoldingSerializer(many=True))
    @action(detail=True, methods=["post"], url_path="move-bottles", pagination_class=None, filter_backends=[])
    def move_bottles(self, request: Request, pk: str) -> Response:
        """Put bottles into any state but shipped."""
        batch = self.get_object()
        values = parsed(MoveBottlesSerializer, request)
        services.move_bottles(actor=actor_of(request), record=batch, **values)
        return self.stock(request, pk)
