"""The materials, and what is entered for a batch of each."""

from decimal import Decimal
from typing import NamedTuple

from django.db import models

from laboratory.models import Method
from metrology.studies.certified import GOA_ON_U


class Material(models.TextChoices):
    SSW = "ssw", "Standard Seawater"
    TRIS = "tris", "TRIS buffer"


class Profile(NamedTuple):
    approval: Method
    reserve_every: int
    shelf_life_months: int  # what a new budget proposes
    target_u: Decimal | None
    label_field: str  # the value on the label of a past or bought batch
    own_field: str  # what a batch made here must say besides its code

    @property
    def fields(self) -> dict[str, tuple[str, ...]]:
        """By the batch's origin."""
        label = ("container", "label_date", self.label_field, "label_expanded_u", "expiry_date")
        return {
            "own": ("code", "nominal_salinity", self.own_field, "container", "volume_ml", "notes"),
            "past": ("code", "nominal_salinity", *label, self.own_field, "notes"),
            "bought": ("code", "producer", "nominal_salinity", *label, "notes"),
        }

    @property
    def required(self) -> dict[str, tuple[str, ...]]:
        label = (self.label_field, "label_date")
        return {"own": (self.own_field,), "past": label, "bought": ("producer", *label)}


PROFILES: dict[str, Profile] = {
    Material.SSW: Profile(Method.SSW_CERTIFICATION, 130, 36, None, "label_k15", "source_water"),
    Material.TRIS: Profile(
        Method.TRIS_CERTIFICATION, 10, 6, Decimal(str(GOA_ON_U["climate"])), "label_ph_t", "convention"
    ),
}
BATCH_FIELDS = tuple(
    dict.fromkeys(name for profile in PROFILES.values() for names in profile.fields.values() for name in names)
)
