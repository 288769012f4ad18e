"""The administrator's view of the installation, as a page and in the API."""

from django.http import HttpResponse
from django.shortcuts import render
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response
from rest_framework.views import APIView

from certificates.approval import issuing
from certificates.models import Certificate, Printout
from certificates.printouts import services as printouts
from laboratory.models import Job, Role
from laboratory.profile.addresses import site_url, unreachable_warning
from laboratory.toolkit.access import Request, allow
from measurements.models import Upload
from measurements.uploads import services as uploads
from seawater_rm.upkeep.status import SystemStatus
from uncertainty.comparisons.reports import services as reports
from uncertainty.evaluations import services as evaluations
from uncertainty.models import Evaluation, Report

_MOST_SHOWN = 20
_SUBJECTS = {
    evaluations.JOB: Evaluation,
    reports.JOB: Report,
    uploads.JOB: Upload,
    issuing.JOB: Certificate,
    printouts.JOB: Printout,
}


def _with_subject(job: Job) -> tuple[Job, object]:
    model = _SUBJECTS.get(job.kind)
    return job, model and model.objects.filter(pk=job.subject_id).first()  # type: ignore[attr-defined]


@allow(Role.ADMINISTRATOR)
def system(request: Request) -> HttpResponse:
    status = SystemStatus.now()
    groups = (("Waiting or running", status.unfinished), ("Failed", status.failed))
    context = {
        "title": "System",
        "status": status,
        "address": site_url(),
        "address_warning": unreachable_warning(),
        "concerns": list(status.concerns(wants_backups=not request.laboratory.is_example)),
        "groups": [(name, jobs.count(), list(map(_with_subject, jobs[:_MOST_SHOWN]))) for name, jobs in groups],
    }
    return render(request, "site/system.html", context)


class SystemSerializer(serializers.Serializer):
    concerns = serializers.ListField(child=serializers.CharField(), help_text="Empty when all is well.")
    workers = serializers.SerializerMethodField()
    unfinished_jobs = serializers.IntegerField(source="unfinished.count")
    failed_jobs = serializers.IntegerField(source="failed.count")
    free_bytes = serializers.IntegerField()
    last_backup_at = serializers.DateTimeField(source="last_backup.made_at", allow_null=True)

    def get_workers(self, status: SystemStatus) -> int:
        return sum("worker" in each.kind for each in status.processes)


class SystemView(APIView):
    read_role = Role.ADMINISTRATOR

    @extend_schema(responses=SystemSerializer)
    def get(self, request: ApiRequest) -> Response:
        """Workers, jobs, disk space and the last backup, for a monitor to poll."""
        return Response(SystemSerializer(SystemStatus.now()).data)
