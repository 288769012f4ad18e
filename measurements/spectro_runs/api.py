"""The API of spectrophotometer runs."""

from measurements.runs.api import RunSerializer, RunViewSet, fields_of
from measurements.spectro_runs.filters import SpectroRunFilter
from measurements.spectro_runs.models import SpectroRun


class SpectroRunSerializer(RunSerializer):
    class Meta:
        model = SpectroRun
        fields = fields_of(SpectroRun)


class SpectroRunViewSet(RunViewSet):
    """Bottles of a TRIS buffer, measured with m-cresol purple."""

    queryset = SpectroRun.objects.select_related("operator").prefetch_related("batches")
    serializer_class = SpectroRunSerializer
    filterset_class = SpectroRunFilter
