"""The record of a file that was asked for: labels, a certification report or an evidence ZIP."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify

from batches.models import Batch
from certificates.approval.models import Certificate
from laboratory.models import Frozen, Person, Record


class Printout(Record):
    """A file that a worker makes of a batch's records. Once made it is kept, and never changes."""

    frozen = Frozen(except_columns=("sha256", "size"), unless="OLD.sha256 = ''")

    class Kind(models.TextChoices):
        LABELS = "labels"
        REPORT = "report", "Certification report"
        EVIDENCE = "evidence", "Evidence ZIP"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="printouts")
    kind = models.CharField(max_length=10, choices=Kind)
    certificate = models.ForeignKey(
        Certificate, models.PROTECT, null=True, blank=True, related_name="+", help_text="The newest that was issued."
    )
    options = models.JSONField(default=dict, blank=True)
    requested_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField("requested", default=timezone.now)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True, help_text="Empty until it is made.")
    size = models.PositiveBigIntegerField("bytes", null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.batch}"

    @property
    def parent(self) -> Batch:
        return self.batch

    def get_absolute_url(self) -> str:
        return reverse("printouts", args=[self.batch_id])

    @property
    def file_name(self) -> str:
        ending = "zip" if self.kind == self.Kind.EVIDENCE else "pdf"
        code = slugify(self.batch.code).upper() or "batch"
        return f"{code}-{self.kind}-{self.pk}.{ending}"
