"""The API's routes for the checks that are typed in."""

from batches.batches.api import batch_field
from laboratory.toolkit.api.serializers import DatumSerializer
from laboratory.toolkit.api.views import EntryViewSet, ManyViewSet
from uncertainty.models import Check
from uncertainty.monitoring import services


class CheckSerializer(DatumSerializer):
    batch = batch_field()

    class Meta:
        model = Check
        fields = ["batch", *services.checks.fields]


class CheckViewSet(ManyViewSet, EntryViewSet):
    """Later measurements of a batch that were not made in a run here. A correction makes a new one."""

    queryset = Check.objects.select_related("batch", "entered_by")
    serializer_class = CheckSerializer
    filterset_fields = ["batch", "quantity"]
    register = services.checks
