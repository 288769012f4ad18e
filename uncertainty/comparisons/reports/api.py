"""The API routes of a comparison's reports."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from laboratory.models import Person
from laboratory.toolkit.api.serializers import (
    RecordSerializer,
    StrictSerializer,
    named_by,
)
from laboratory.toolkit.api.views import ReadViewSet, actor_of, parsed
from uncertainty.comparisons.reports import downloads
from uncertainty.comparisons.reports.services import issue_report
from uncertainty.models import Comparison, Report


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
        report = issue_report(
            actor=actor_of(request), record=values["comparison"], stage=values["stage"], evaluation=values["evaluation"]
        )
        return self.answer(report, 201)

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        return downloads.issued_pdf(self.get_object())
