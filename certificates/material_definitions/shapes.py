"""The keys of a new material's definition. The API and a material's file share them."""

from typing import Any

from rest_framework import serializers

from batches.materials.definitions import MOST_QUANTITIES
from batches.materials.models import DefinedMaterial, DefinedQuantity
from batches.materials.services import MATERIAL_FIELDS, QUANTITY_FIELDS
from certificates.models import Wording
from certificates.wording.services import WORDING_FIELDS
from laboratory.toolkit.api.serializers import RecordSerializer

# The service checks a key, and makes one where there is none.
_OPTIONAL_KEY: dict[str, Any] = {"required": False, "allow_blank": True, "validators": []}


def check_ages_field() -> serializers.ListField:
    return serializers.ListField(
        child=serializers.IntegerField(), required=False, help_text="The ages at which a batch is checked."
    )


class NewQuantitySerializer(RecordSerializer):
    class Meta:
        model = DefinedQuantity
        fields = ["key", *QUANTITY_FIELDS]
        extra_kwargs = {"key": _OPTIONAL_KEY}


class NewWordingSerializer(RecordSerializer):
    class Meta:
        model = Wording
        fields = WORDING_FIELDS
        extra_kwargs = {"title": {"required": False}}


def quantities_field(**options: Any) -> Any:
    """A list of new quantities. With `data`, it is a request's whole body."""
    options.update(many=True, allow_empty=False, max_length=MOST_QUANTITIES)
    return NewQuantitySerializer(**options)


class NewMaterialSerializer(RecordSerializer):
    check_ages_months = check_ages_field()
    quantities = quantities_field()
    wording = NewWordingSerializer(required=False, help_text="The text of its certificates.")

    class Meta:
        model = DefinedMaterial
        fields = ["key", *MATERIAL_FIELDS, "quantities", "wording"]
        extra_kwargs = {"key": _OPTIONAL_KEY}
