"""The routes of /api/v1/, and the parts of it that span several apps."""

from typing import Any, ClassVar

from django.contrib.auth.views import redirect_to_login
from django.urls import path
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2, OpenApiYamlRenderer
from drf_spectacular.utils import OpenApiParameter, extend_schema
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from batches.batches import api as batches
from batches.kcl_lots.api import KclLotViewSet, KclTreatmentViewSet
from batches.materials.registry import MATERIALS
from batches.reagent_lots.api import ReagentLotViewSet
from certificates.approval.api import CertificateViewSet, WordingView
from certificates.incidents import api as incidents
from certificates.material_overview.comparing import compare
from certificates.matters.api import DecisionViewSet, MatterViewSet
from certificates.notices.api import NotificationViewSet
from certificates.printouts import api as printouts
from certificates.progress.progress import Progress
from certificates.returns import api as returns
from certificates.shipping import api as shipping
from certificates.signing import api as keys
from certificates.stock.api import BatchStock
from laboratory.audit_trail.api import AuditEventViewSet
from laboratory.models import Role
from laboratory.people import api as people
from laboratory.profile import api as laboratory
from laboratory.toolkit.access import public
from laboratory.toolkit.api.views import actor_of
from measurements.calibration_runs.api import PastCalibrationViewSet
from measurements.electrodes.api import ElectrodeEventViewSet, ElectrodeSetViewSet
from measurements.instruments import api as instruments
from measurements.kinds import RUN_KINDS
from measurements.runs.api import RunViewSet
from measurements.runs.reading_api import ReadingViewSet, SampleViewSet
from measurements.series.api import SeriesViewSet
from measurements.uploads import api as uploads
from procedures.kcl.api import EffectsView
from seawater_rm.views.system import SystemView
from uncertainty.budgets import api as budgets
from uncertainty.comparisons import api as comparisons
from uncertainty.comparisons.reports.api import ReportViewSet
from uncertainty.densities import api as densities
from uncertainty.evaluations.api import EvaluationViewSet, KindResultView, KindView, RunResults
from uncertainty.evaluations.services import evaluate_batch
from uncertainty.salinity import api as salinity
from uncertainty.studies import api as studies


class StepSerializer(serializers.Serializer):
    name = serializers.CharField()
    done = serializers.BooleanField()
    detail = serializers.CharField()


class ProgressSerializer(serializers.Serializer):
    steps = StepSerializer(many=True)
    missing = serializers.ListField(child=serializers.CharField(), help_text="What stands in the way of a certificate.")
    evaluating = serializers.SerializerMethodField(help_text="Poll until this is false.")
    evaluation = serializers.IntegerField(
        source="standing.own.current.pk", allow_null=True, help_text="The batch's current one."
    )
    certificate = serializers.IntegerField(source="issued.pk", allow_null=True, help_text="The one in force.")
    why_not_shippable = serializers.CharField(allow_null=True, help_text="Null if its bottles can be shipped.")

    def get_evaluating(self, progress: Progress) -> bool:
        return progress.standing.waiting is not None


class BatchViewSet(budgets.BatchBudgets, BatchStock, incidents.BatchQuarantine, batches.BatchViewSet):
    __doc__ = batches.BatchViewSet.__doc__

    @extend_schema(responses=ProgressSerializer)
    @action(detail=True, read_role=Role.VIEWER)
    def progress(self, request: Request, pk: str) -> Response:
        """How far the batch has come, and what is missing."""
        return Response(ProgressSerializer(Progress.of(self.get_object())).data)

    @extend_schema(request=None, responses={202: ProgressSerializer})
    @action(detail=True, methods=["post"])
    def evaluate(self, request: Request, pk: str) -> Response:
        """Evaluate whatever of the batch is missing, stale or failed."""
        evaluate_batch(actor=actor_of(request), batch=self.get_object())
        return Response(ProgressSerializer(Progress.of(self.get_object())).data, 202)


def _evaluable(view_set: type[RunViewSet]) -> type:
    return type(view_set.__name__, (RunResults, view_set), {"__doc__": view_set.__doc__})


class ComparedBatchSerializer(serializers.Serializer):
    batch = serializers.CharField()
    value = serializers.FloatField()
    expanded_u = serializers.FloatField(allow_null=True)
    basis = serializers.CharField(help_text="Certified, measured (and not certified), or label.")
    evaluation = serializers.IntegerField(source="evaluation.pk", allow_null=True)


class ComparedGroupSerializer(serializers.Serializer):
    quantity = serializers.CharField()
    nominal_salinity = serializers.FloatField()
    mean = serializers.FloatField()
    sd = serializers.FloatField(allow_null=True)
    entries = ComparedBatchSerializer(many=True)


class MaterialView(APIView):
    read_role = Role.VIEWER

    @extend_schema(
        parameters=[OpenApiParameter("material", location="path", enum=list(MATERIALS))],
        responses=ComparedGroupSerializer(many=True),
    )
    def get(self, request: Request, material: str) -> Response:
        """A material's batches, side by side."""
        return Response(ComparedGroupSerializer(compare(material), many=True).data)


class _KeptSchema(SchemaGenerator):
    """It is the same for everybody, and takes seconds to make."""

    kept: ClassVar[Any] = None

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        _KeptSchema.kept = _KeptSchema.kept or super().get_schema(request, public)
        return _KeptSchema.kept


class SchemaView(SpectacularAPIView):
    generator_class = _KeptSchema
    read_role = Role.INSTRUMENT
    renderer_classes = [OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer]  # JSON first, as errors are


class DocsView(SpectacularSwaggerSplitView):
    read_role = Role.INSTRUMENT

    def handle_exception(self, exc: Exception) -> Any:
        """It is a page, so a visitor is sent to sign in."""
        if isinstance(exc, APIException):
            return redirect_to_login(self.request.get_full_path())
        raise exc


router = SimpleRouter()
for prefix, view_set in {
    "audit-events": AuditEventViewSet,
    "authorisations": people.AuthorisationViewSet,
    "batches": BatchViewSet,
    "bottles": batches.BottleViewSet,
    "bottle-returns": returns.BottleReturnViewSet,
    "electrode-events": ElectrodeEventViewSet,
    "electrode-sets": ElectrodeSetViewSet,
    "reagent-lots": ReagentLotViewSet,
    "densities": densities.DensityViewSet,
    "series": SeriesViewSet,
    "budget-parts": budgets.BudgetPartViewSet,
    "checks": studies.CheckViewSet,
    "exclusions": studies.ExclusionViewSet,
    "homogeneity-studies": studies.HomogeneityStudyViewSet,
    "stability-studies": studies.StabilityStudyViewSet,
    "study-values": studies.StudyValueViewSet,
    "acceptances": uploads.AcceptanceViewSet,
    "uploads": uploads.UploadViewSet,
    "adoptions": comparisons.AdoptionViewSet,
    "comparisons": comparisons.ComparisonViewSet,
    "own-measurements": comparisons.OwnMeasurementViewSet,
    "participants": comparisons.ParticipantViewSet,
    "reported-results": comparisons.ReportedResultViewSet,
    "comparison-reports": ReportViewSet,
    "sent-bottles": comparisons.SentBottleViewSet,
    "certificates": CertificateViewSet,
    "customers": shipping.CustomerViewSet,
    "decisions": DecisionViewSet,
    "matters": MatterViewSet,
    "incidents": incidents.IncidentViewSet,
    "notifications": NotificationViewSet,
    "printouts": printouts.PrintoutViewSet,
    "shipments": shipping.ShipmentViewSet,
    "signing-keys": keys.SigningKeyViewSet,
    "evaluations": EvaluationViewSet,
    "instrument-calibrations": instruments.InstrumentCalibrationViewSet,
    "instruments": instruments.InstrumentViewSet,
    "kcl-lots": KclLotViewSet,
    "kcl-treatments": KclTreatmentViewSet,
    "past-calibrations": PastCalibrationViewSet,
    "people": people.PersonViewSet,
    "readings": ReadingViewSet,
    "samples": SampleViewSet,
    "tank-log-entries": batches.TankLogViewSet,
    "tokens": people.TokenViewSet,
}.items():
    router.register(prefix, view_set)
for run_kind in RUN_KINDS:
    router.register(run_kind.model.list_route, _evaluable(run_kind.view_set))

app_name = "api"
urlpatterns = [
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", DocsView.as_view(url_name="api:schema"), name="docs"),
    path("setup/", public(people.SetupView.as_view()), name="setup"),
    path("me/", people.MeView.as_view(), name="me"),
    path("laboratory/", laboratory.LaboratoryView.as_view(), name="laboratory"),
    path("laboratory/logo/", laboratory.LogoView.as_view(), name="logo"),
    path("system/", SystemView.as_view(), name="system"),
    path("salinity/", salinity.SalinityView.as_view(), name="salinity"),
    path("calibration-effects/", EffectsView.as_view(), name="effects"),
    path("kinds/<slug:kind>/", KindView.as_view(), name="kind"),
    path("kinds/<slug:kind>/result/", KindResultView.as_view(), name="kind-result"),
    path("materials/<material:material>/", MaterialView.as_view(), name="material"),
    path("wording/<material:material>/", WordingView.as_view(), name="wording"),
    *router.urls,
]
