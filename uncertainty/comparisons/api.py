from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from batches.batches.api import batch_field
from laboratory.models import Person, Role
from laboratory.toolkit.api.serializers import (
    ApiNumberField,
    DatumSerializer,
    EditableSerializer,
    ReasonSerializer,
    RecordSerializer,
    StrictSerializer,
    named_by,
)
from laboratory.toolkit.api.views import EntryViewSet, ManyViewSet, ReadViewSet, RegisterViewSet, actor_of, parsed
from metrology.comparison.document import METHOD_CAVEATS
from uncertainty.comparisons import services
from uncertainty.comparisons.reports import downloads
from uncertainty.comparisons.reports import services as reports
from uncertainty.evaluations.api import StandingSerializer
from uncertainty.evaluations.services import evaluate_comparison
from uncertainty.evaluations.standing import Survey
from uncertainty.models import Adoption, Comparison, OwnMeasurement, Participant, Report, ReportedResult, SentBottle


class ComparisonSerializer(EditableSerializer):
    batch = batch_field(required=False, allow_null=True)
    categories = serializers.ListField(child=serializers.CharField(), required=False)

    class Meta:
        model = Comparison
        extra_kwargs = {"method": {"help_text": METHOD_CAVEATS}}
        fields = [*services.comparisons.fields, "is_finished"]


class ExportSerializer(serializers.Serializer):
    file = serializers.ChoiceField(downloads.EXPORTS)


class ComparisonViewSet(RegisterViewSet):
    """Comparisons that this laboratory coordinates."""

    queryset = Comparison.objects.select_related("batch")
    serializer_class = ComparisonSerializer
    filterset_fields = ["name", "batch", "is_finished"]
    register = services.comparisons

    @extend_schema(responses=StandingSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """Every change has it evaluated. Poll until `result` is set."""
        return Response(StandingSerializer(Survey().of_comparison(self.get_object())).data)

    @extend_schema(request=None, responses={202: StandingSerializer})
    @action(detail=True, methods=["post"])
    def evaluate(self, request: Request, pk: str) -> Response:
        """Evaluate whatever of it is missing, stale or failed."""
        evaluate_comparison(actor=actor_of(request), record=self.get_object())
        return Response(self.result(request, pk).data, 202)

    @extend_schema(parameters=[OpenApiParameter("file", enum=downloads.EXPORTS, required=True)], responses=bytes)
    @action(detail=True)
    def export(self, request: Request, pk: str) -> HttpResponse:
        """The current result, unrounded."""
        (asked := ExportSerializer(data=request.query_params)).is_valid(raise_exception=True)
        return downloads.export(self.get_object(), asked.validated_data["file"])

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], write_role=Role.APPROVER)
    def reopen(self, request: Request, pk: str) -> Response:
        return self.with_reason(reports.reopen_comparison)


class RowsViewSet(ManyViewSet, EntryViewSet):
    filterset_fields = ["comparison"]


class ParticipantSerializer(EditableSerializer):
    class Meta:
        model = Participant
        fields = ["comparison", *services.participants.fields, "code", "void_reason"]


class ParticipantViewSet(RowsViewSet):
    """Who takes part in a comparison, with any revised uncertainty or exclusion."""

    queryset = Participant.objects.all()
    serializer_class = ParticipantSerializer
    register = services.participants


class SentBottleSerializer(DatumSerializer):
    participant = serializers.CharField(help_text="Its name.")
    loss_g = ApiNumberField(read_only=True, allow_null=True)
    is_intact = serializers.BooleanField(
        read_only=True, allow_null=True, help_text="Null until it is weighed on arrival."
    )

    class Meta:
        model = SentBottle
        fields = ["comparison", *services.sent_bottles.fields, "loss_g", "is_intact"]


class SentBottleViewSet(RowsViewSet):
    """The bottles sent to each participant. Post one again with `mass_after_g` once it has arrived."""

    queryset = SentBottle.objects.select_related("participant", "comparison", "entered_by")
    serializer_class = SentBottleSerializer
    filterset_fields = ["comparison", "participant"]
    register = services.sent_bottles


class OwnMeasurementSerializer(DatumSerializer):
    class Meta:
        model = OwnMeasurement
        fields = ["comparison", *services.own_measurements.fields]


class OwnMeasurementViewSet(RowsViewSet):
    """The coordinator's measurements, from which the dispersion can come."""

    queryset = OwnMeasurement.objects.select_related("entered_by")
    serializer_class = OwnMeasurementSerializer
    register = services.own_measurements


class ReportedResultSerializer(DatumSerializer):
    participant = serializers.CharField(help_text="Its name.")
    budget_percent = serializers.DictField(child=ApiNumberField(), required=False, help_text="By budget category.")

    class Meta:
        model = ReportedResult
        fields = ["comparison", *services.reported_results.fields]


class ReportedResultViewSet(RowsViewSet):
    """What the participants report. A correction makes a new one."""

    queryset = ReportedResult.objects.select_related("participant", "entered_by")
    serializer_class = ReportedResultSerializer
    filterset_fields = ["comparison", "participant"]
    register = services.reported_results


class ReportSerializer(RecordSerializer):
    issued_by = named_by(Person, "username", read_only=True)

    class Meta:
        model = Report
        fields = ["id", "comparison", "stage", "version", "evaluation", "issued_by", "issued_at", "pdf_sha256"]


class NewReportSerializer(StrictSerializer):
    comparison: Any = serializers.PrimaryKeyRelatedField(queryset=Comparison.objects.all())
    stage = serializers.ChoiceField(Report.Stage.choices)
    evaluation = serializers.IntegerField(help_text="From the comparison's `result`: the one that you have seen.")


class ReportViewSet(ReadViewSet):
    """Draft A, Draft B and the final report, which an approver issues."""

    queryset = Report.objects.select_related("issued_by").defer("content")
    serializer_class = ReportSerializer
    filterset_fields = ["comparison", "stage"]

    @extend_schema(request=NewReportSerializer, responses={201: ReportSerializer})
    def create(self, request: Request) -> Response:
        """Issue one. A worker then renders the PDF: poll until `pdf_sha256` is set."""
        values = parsed(NewReportSerializer, request)
        return self.answer(
            reports.issue_report(actor=actor_of(request), record=values.pop("comparison"), **values), 201
        )

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        return downloads.issued_pdf(self.get_object())


class AdoptionSerializer(EditableSerializer):
    batch = batch_field()

    class Meta:
        model = Adoption
        fields = ["batch", "comparison", "justification", "void_reason"]


class AdoptionViewSet(EntryViewSet):
    """Finished comparisons whose reference values are a batch's characterisation."""

    queryset = Adoption.objects.select_related("batch")
    serializer_class = AdoptionSerializer
    filterset_fields = ["batch", "comparison"]
    register = services.adoptions
