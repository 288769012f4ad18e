"""The API of the uncertainties of direct methods."""

from laboratory.toolkit.api.serializers import EditableSerializer
from laboratory.toolkit.api.views import EntryViewSet, ManyViewSet
from measurements.method_uncertainties.models import MethodUncertainty
from measurements.method_uncertainties.services import method_uncertainties


class MethodUncertaintySerializer(EditableSerializer):
    class Meta:
        model = MethodUncertainty
        fields = ["material", *method_uncertainties.fields, "supersedes", "void_reason"]


class MethodUncertaintyViewSet(ManyViewSet, EntryViewSet):
    """Components of a direct method's budget, and its standard deviation from run to run."""

    queryset = MethodUncertainty.objects.all()
    serializer_class = MethodUncertaintySerializer
    filterset_fields = ["material", "quantity", "kind"]
    register = method_uncertainties
