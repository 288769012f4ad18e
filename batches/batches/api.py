from functools import partial

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from batches.batches.filters import BatchFilter, BottleFilter, KclLotFilter, ReagentLotFilter
from batches.batches.models import MOST_BOTTLES
from batches.batches.services import create_batch, fill_batch, tank_log, update_batch
from batches.kcl_lots.services import kcl_lots, kcl_treatments
from batches.materials.definitions import BATCH_FIELDS
from batches.models import Batch, Bottle, KclLot, KclTreatment, ReagentLot, TankLogEntry
from batches.reagent_lots.services import reagent_lots
from laboratory.models import Role
from laboratory.toolkit.api.serializers import (
    EditableSerializer,
    NumberField,
    RecordSerializer,
    StrictSerializer,
    named_by,
)
from laboratory.toolkit.api.views import EntryViewSet, ReadViewSet, RegisterViewSet, actor_of, parsed

_FILLING = ["filled_date", "bottle_count", "reserve_every"]


batch_field = partial(named_by, Batch, "code")


class BatchSerializer(EditableSerializer):
    class Meta:
        model = Batch
        fields = ["material", "origin", *BATCH_FIELDS, *_FILLING, "quarantine_reason"]
        read_only_fields = _FILLING


class FillingSerializer(StrictSerializer):
    filled_date = serializers.DateField()
    bottle_count = serializers.IntegerField(min_value=1, max_value=MOST_BOTTLES)
    reserve_every = serializers.IntegerField(
        min_value=1, required=False, help_text="If absent, 130 for seawater and 10 for a buffer."
    )
    reason = serializers.CharField(required=False, help_text="Required to correct an earlier filling.")


class BatchViewSet(ReadViewSet):
    """Batches made here (`own`), and `past` or `bought` ones that are entered by their label."""

    queryset = Batch.objects.all()
    serializer_class = BatchSerializer
    filterset_class = BatchFilter
    read_role = Role.INSTRUMENT

    def create(self, request: Request) -> Response:
        return self.answer(create_batch(actor=actor_of(request), values=self.new_values()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct the batch. Needs `lock_version` and `reason`."""
        return self.edit(update_batch)

    @extend_schema(request=FillingSerializer)
    @action(detail=True, methods=["post"])
    def fill(self, request: Request, pk: str) -> Response:
        """Create the bottles, numbered in filling order."""
        return self.answer(
            fill_batch(actor=actor_of(request), record=self.get_object(), **parsed(FillingSerializer, request))
        )


class BottleSerializer(RecordSerializer):
    batch = batch_field(read_only=True)

    class Meta:
        model = Bottle
        fields = ["id", "batch", "number", "reserved"]


class BottleViewSet(ReadViewSet):
    queryset = Bottle.objects.select_related("batch")
    serializer_class = BottleSerializer
    filterset_class = BottleFilter
    read_role = Role.INSTRUMENT


class TankLogEntrySerializer(EditableSerializer):
    batch = batch_field()

    class Meta:
        model = TankLogEntry
        fields = ["batch", *tank_log.fields, "void_reason"]


class TankLogViewSet(EntryViewSet):
    queryset = TankLogEntry.objects.select_related("batch")
    serializer_class = TankLogEntrySerializer
    filterset_fields = ["batch", "step"]
    register = tank_log


class ImpuritySerializer(StrictSerializer):
    ion = serializers.CharField(
        help_text="Nitrate, phosphate, sulphate, barium, lithium, sodium, or another with its constants."
    )
    assay_ppm = NumberField(required=False)
    measured_ppm = NumberField(required=False)
    conductance_s_cm2_mol = NumberField(required=False)
    molar_mass_g_mol = NumberField(required=False)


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


class ContentSerializer(StrictSerializer):
    value = NumberField()
    u = NumberField(required=False, help_text="Its standard uncertainty.")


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
