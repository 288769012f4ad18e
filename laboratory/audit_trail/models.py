"""The stored events of the audit trail."""

from django.db import models

from laboratory.records.models import Frozen


class AuditEvent(models.Model):
    """Who changed what, when and why. It names no other row, so it reads the same whatever happens to them."""

    frozen = Frozen()

    sequence = models.PositiveBigIntegerField(primary_key=True)
    occurred_at = models.DateTimeField("when")
    username = models.CharField(max_length=150, blank=True, help_text="Empty when the product itself acted.")
    actor_name = models.CharField("who", max_length=200)
    action = models.CharField(max_length=60)
    record_type = models.CharField(max_length=60)
    record_id = models.PositiveBigIntegerField()
    record_label = models.TextField("record")
    parent_type = models.CharField(max_length=60, blank=True)
    parent_id = models.PositiveBigIntegerField(null=True)
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    reason = models.TextField(blank=True)
    seals = models.JSONField(default=dict, help_text="Hashes of the readings and the like that it added.")
    previous_hash = models.CharField(max_length=64, blank=True, unique=True)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["-sequence"]
        indexes = [models.Index(fields=["record_type", "record_id"]), models.Index(fields=["parent_type", "parent_id"])]
