"""The frozen copy of what a document prints."""

import json
from typing import Any

from django.apps import apps
from django.db import models

from laboratory.models import Frozen, Record


class PrintedCopy(Record):
    """What a document prints of records that can change, copied when the document was issued.

    It is of a shipment (its packing list), of a notification (its letter), or of a certificate or a printout (the
    certification report). Records from before there were copies have none.
    """

    frozen = Frozen()
    unaudited = ("content_text",)

    record_type = models.CharField(max_length=60)
    record_id = models.PositiveBigIntegerField()
    content_text = models.TextField()
    content_sha256 = models.CharField("content SHA-256", max_length=64)
    logo_sha256 = models.CharField("logo", max_length=64, blank=True)

    class Meta:
        verbose_name_plural = "printed copies"
        constraints = [models.UniqueConstraint("record_type", "record_id", name="one_printed_copy_a_record")]

    def __str__(self) -> str:
        return f"Printed copy for {self.parent}"

    @property
    def parent(self) -> Record:
        record: Record = apps.get_model(self.record_type)._base_manager.get(pk=self.record_id)
        return record

    @classmethod
    def content_of(cls, record: Record) -> dict[str, Any] | None:
        """What was copied for a record; None if it has no copy."""
        copy = cls.objects.filter(record_type=record._meta.label_lower, record_id=record.pk).first()
        if copy is None:
            return None
        return dict(json.loads(copy.content_text))
