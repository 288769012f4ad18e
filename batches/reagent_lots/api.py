"""The API routes of reagent lots."""

from rest_framework import serializers

from batches.models import ReagentLot
from batches.reagent_lots.filters import ReagentLotFilter
from batches.reagent_lots.services import reagent_lots
from laboratory.toolkit.api.serializers import (
    ApiNumberField,
    EditableSerializer,
    StrictSerializer,
)
from laboratory.toolkit.api.views import RegisterViewSet


class ContentSerializer(StrictSerializer):
    value = ApiNumberField()
    u = ApiNumberField(required=False, help_text="Its standard uncertainty.")


class ReagentLotSerializer(EditableSerializer):
    contents = serializers.DictField(
        child=ContentSerializer(), required=False, help_text="Of a solution, in mol/kg, by solute: HCl, CaCl2, TRIS…"
    )

    class Meta:
        model = ReagentLot
        fields = ["kind", *reagent_lots.fields]


class ReagentLotViewSet(RegisterViewSet):
    """Salts with their purity, solutions that were bought with a certificate, and dyes."""

    queryset = ReagentLot.objects.all()
    serializer_class = ReagentLotSerializer
    filterset_class = ReagentLotFilter
    register = reagent_lots
