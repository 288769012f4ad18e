"""Each kind of run's set-up. What is done with a run is the same for all, and is in `runs`."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from batches.batches.api import batch_field
from laboratory.models import Role
from laboratory.records.errors import Conflict
from laboratory.toolkit.api.serializers import ApiNumberField
from measurements.models import CalibrationRun, HarnedRun, SalinometerRun, Solution, SpectroRun
from measurements.runs import filters
from measurements.runs.api import RunSerializer, RunViewSet, fields_of
from measurements.solutions.sheet import SolutionSheet
from metrology.documents import DocumentError


class CalibrationRunSerializer(RunSerializer):
    monitored_batches = batch_field(many=True, required=False, help_text="Archived ones to check. They join `batches`.")

    class Meta:
        model = CalibrationRun
        fields = fields_of(CalibrationRun)


class CalibrationRunViewSet(RunViewSet):
    """One KCl line, and the bottles read against it. Whoever starts a run is its operator."""

    queryset = CalibrationRun.objects.select_related("operator").prefetch_related(*CalibrationRun.link_fields)
    serializer_class = CalibrationRunSerializer
    filterset_class = filters.CalibrationRunFilter


class SolutionSerializer(RunSerializer):
    targets = serializers.DictField(
        child=ApiNumberField(), help_text="Molalities in mol/kg, by solute: HCl, CaCl2, TRIS…"
    )

    class Meta:
        model = Solution
        fields = fields_of(Solution)


class RecipeSerializer(serializers.Serializer):
    ingredient_masses_g = serializers.DictField(child=serializers.FloatField(), help_text="True masses, by name.")
    water_g = serializers.FloatField()
    molality_mol_kg = serializers.DictField(child=serializers.FloatField(), help_text="What these would give.")


class SolutionViewSet(RunViewSet):
    """A stock, HCl in artificial seawater, or a batch's TRIS buffer, with the run that weighs it."""

    queryset = Solution.objects.select_related("operator").prefetch_related(*Solution.link_fields)
    serializer_class = SolutionSerializer
    filterset_class = filters.SolutionFilter

    @extend_schema(responses=RecipeSerializer)
    @action(detail=True, read_role=Role.VIEWER)
    def recipe(self, request: Request, pk: str) -> Response:
        """What to weigh for its target mass and molalities."""
        try:
            return Response(SolutionSheet(self.get_object()).named_recipe())
        except DocumentError as error:
            raise Conflict(error.problems[0].message) from None


class HarnedRunSerializer(RunSerializer):
    temperatures_c = serializers.ListField(child=ApiNumberField(), help_text="What the bath is set to.")

    class Meta:
        model = HarnedRun
        fields = fields_of(HarnedRun)


class HarnedRunViewSet(RunViewSet):
    """One step of the Harned cell method: an electrode check, an acid series, or a buffer."""

    queryset = HarnedRun.objects.select_related("operator").prefetch_related(*HarnedRun.link_fields)
    serializer_class = HarnedRunSerializer
    filterset_class = filters.HarnedRunFilter


class SpectroRunSerializer(RunSerializer):
    class Meta:
        model = SpectroRun
        fields = fields_of(SpectroRun)


class SpectroRunViewSet(RunViewSet):
    """Bottles of a TRIS buffer, measured with m-cresol purple."""

    queryset = SpectroRun.objects.select_related("operator").prefetch_related("batches")
    serializer_class = SpectroRunSerializer
    filterset_class = filters.SpectroRunFilter


class SalinometerRunSerializer(RunSerializer):
    standard = batch_field()

    class Meta:
        model = SalinometerRun
        fields = fields_of(SalinometerRun)


class SalinometerRunViewSet(RunViewSet):
    """Samples read against a standard, and checks of a salinometer's linearity."""

    queryset = SalinometerRun.objects.select_related("operator", "standard").prefetch_related("batches")
    serializer_class = SalinometerRunSerializer
    filterset_class = filters.SalinometerRunFilter
