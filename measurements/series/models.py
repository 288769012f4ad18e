"""A logger's potentials of one Harned cell, and which hour of them counts."""

import json
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.db import models

from laboratory.models import Frozen, Person, Record
from measurements.harned_runs.models import HarnedRun


class Point(NamedTuple):
    logged_at: datetime
    emf_v: str | None  # with its digits; None for an overload


class Series(Record):
    route = "series"
    unaudited = ("points_text", "posted_by", "posted_at")
    frozen = Frozen()

    run = models.ForeignKey(HarnedRun, models.PROTECT, related_name="logged_series")
    nominal_c = models.CharField("temperature", max_length=32)
    electrode = models.CharField(max_length=20)
    points_text = models.TextField()
    sha256 = models.CharField("SHA-256 of its points", max_length=64)
    posted_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    posted_at = models.DateTimeField("posted")

    class Meta:
        verbose_name_plural = "series"
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Series {self.pk}: {self.electrode} at {self.nominal_c} °C"

    @property
    def parent(self) -> HarnedRun:
        return self.run

    @cached_property
    def points(self) -> list[Point]:
        return [Point(datetime.fromisoformat(time), emf_v) for time, emf_v in json.loads(self.points_text)]

    @property
    def choice(self) -> "HourChoice | None":
        """The person's hour that is in force, if one is."""
        last = self.hour_choices.last()
        return last if last and last.first_point is not None else None

    def as_document(self) -> dict[str, Any]:
        choice = self.choice if self.pk else None
        return {
            "name": f"Series {self.pk}",
            "logged_date": self.points[0].logged_at.date().isoformat() if self.points else None,
            "time_s": [(point.logged_at - self.points[0].logged_at).total_seconds() for point in self.points],
            "emf_v": [point.emf_v and float(point.emf_v) for point in self.points],
        } | ({"first_point": choice.first_point, "reason": choice.reason} if choice else {})


class HourChoice(models.Model):
    """The newest decides."""

    frozen = Frozen()
    sealed_columns = ("series", "first_point", "reason", "chosen_by", "chosen_at")

    series = models.ForeignKey(Series, models.PROTECT, related_name="hour_choices")
    first_point = models.PositiveIntegerField(null=True, help_text="From 0. None goes back to the steadiest hour.")
    reason = models.TextField()
    chosen_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    chosen_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
