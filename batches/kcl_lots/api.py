"""The API routes of KCl lots."""

from rest_framework import serializers

from batches.kcl_lots.filters import KclLotFilter
from batches.kcl_lots.services import kcl_lots, kcl_treatments
from batches.models import KclLot, KclTreatment
from laboratory.toolkit.api.serializers import (
    ApiNumberField,
    EditableSerializer,
    StrictSerializer,
)
from laboratory.toolkit.api.views import EntryViewSet, RegisterViewSet


class ImpuritySerializer(StrictSerializer):
    ion = serializers.CharField(
        help_text="Nitrate, phosphate, sulphate, barium, lithium, sodium, or another with its constants."
    )
    assay_ppm = ApiNumberField(required=False)
    measured_ppm = ApiNumberField(required=False)
    conductance_s_cm2_mol = ApiNumberField(required=False)
    molar_mass_g_mol = ApiNumberField(required=False)


class KclLotSerializer(EditableSerializer):
    impurities = serializers.ListField(child=ImpuritySerializer(), required=False)
    impurity_bound_from_assay = serializers.FloatField(
        source="impurity_bounds.from_assay", read_only=True, allow_null=True
    )
    impurity_bound_with_measured = serializers.FloatField(
        source="impurity_bounds.with_measured", read_only=True, allow_null=True
    )

    class Meta:
        model = KclLot
        fields = [*kcl_lots.fields, "impurity_bound_from_assay", "impurity_bound_with_measured"]


class KclLotViewSet(RegisterViewSet):
    queryset = KclLot.objects.all()
    serializer_class = KclLotSerializer
    filterset_class = KclLotFilter
    register = kcl_lots


class KclTreatmentSerializer(EditableSerializer):
    class Meta:
        model = KclTreatment
        fields = ["kcl_lot", *kcl_treatments.fields, "void_reason"]


class KclTreatmentViewSet(EntryViewSet):
    """Fusions and dryings."""

    queryset = KclTreatment.objects.all()
    serializer_class = KclTreatmentSerializer
    filterset_fields = ["kcl_lot", "kind"]
    register = kcl_treatments
