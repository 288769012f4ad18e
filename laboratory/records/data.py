"""The base class of results that people type in."""

from django.db import models

from laboratory.people.models import Person
from laboratory.records.models import Entry, Frozen


class Datum(Entry):
    """A result that is typed in. It is never overwritten: a correction voids it, and adds one that supersedes it."""

    frozen = Frozen(except_columns=("void_reason", "lock_version"), unless="OLD.void_reason = ''")
    unaudited = ("entered_by", "entered_at")

    supersedes = models.OneToOneField("self", models.PROTECT, null=True, blank=True, editable=False, related_name="+")
    entered_by = models.ForeignKey(Person, models.PROTECT, editable=False, related_name="+")
    entered_at = models.DateTimeField("entered", editable=False)

    class Meta:
        abstract = True
