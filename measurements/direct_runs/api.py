"""The API of direct runs."""

from rest_framework import serializers

from batches.batches.api import batch_field
from batches.models import DefinedQuantity
from measurements.direct_runs.filters import DirectRunFilter
from measurements.direct_runs.models import DirectRun
from measurements.runs.api import RunSerializer, RunViewSet, fields_of


class DirectRunSerializer(RunSerializer):
    quantities = serializers.SlugRelatedField(
        slug_field="key",
        queryset=DefinedQuantity.objects.all(),
        many=True,
        required=False,
        help_text="Their keys. If absent, all defined quantities of the batch's material.",
    )
    reference = batch_field(required=False, allow_null=True)

    class Meta:
        model = DirectRun
        fields = [*fields_of(DirectRun), "method_uncertainties"]


class DirectRunViewSet(RunViewSet):
    """Bottles of one batch, in which an analyser measures quantities that the laboratory has defined."""

    queryset = DirectRun.objects.select_related("operator", "reference").prefetch_related(
        *DirectRun.link_fields, "method_uncertainties"
    )
    serializer_class = DirectRunSerializer
    filterset_class = DirectRunFilter
