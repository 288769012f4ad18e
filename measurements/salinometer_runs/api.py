"""The API of salinometer runs."""

from batches.batches.api import batch_field
from measurements.runs.api import RunSerializer, RunViewSet, fields_of
from measurements.salinometer_runs.filters import SalinometerRunFilter
from measurements.salinometer_runs.models import SalinometerRun


class SalinometerRunSerializer(RunSerializer):
    standard = batch_field()

    class Meta:
        model = SalinometerRun
        fields = fields_of(SalinometerRun)


class SalinometerRunViewSet(RunViewSet):
    """Samples read against a standard, and checks of a salinometer's linearity."""

    queryset = SalinometerRun.objects.select_related("operator", "standard").prefetch_related("batches")
    serializer_class = SalinometerRunSerializer
    filterset_class = SalinometerRunFilter
