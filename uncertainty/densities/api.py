"""The API routes of measured densities."""

from batches.batches.api import batch_field
from laboratory.toolkit.api.serializers import DatumSerializer
from laboratory.toolkit.api.views import EntryViewSet, ManyViewSet
from uncertainty.densities.services import densities
from uncertainty.models import Density


class DensitySerializer(DatumSerializer):
    batch = batch_field()

    class Meta:
        model = Density
        fields = ["batch", *densities.fields]


class DensityViewSet(ManyViewSet, EntryViewSet):
    """Measured densities of a batch, in kg/m³. A correction makes a new one."""

    queryset = Density.objects.select_related("batch", "entered_by")
    serializer_class = DensitySerializer
    filterset_fields = ["batch"]
    register = densities
