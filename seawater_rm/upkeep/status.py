"""How the installation stands, for its administrator."""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from laboratory.background import presence
from laboratory.models import Job
from seawater_rm.upkeep.backups import last_backup

_LITTLE_SPACE, _OLD_BACKUP = 10**9, timedelta(days=7)


@dataclass(frozen=True)
class SystemStatus:
    processes: list[presence.Process]
    free_bytes: int
    total_bytes: int
    last_backup: dict[str, Any] | None
    database: str
    has_broker: bool

    @classmethod
    def now(cls) -> "SystemStatus":
        disk = shutil.disk_usage(settings.DATA_DIR)
        return cls(
            presence.running(), disk.free, disk.total, last_backup(), connection.display_name, bool(settings.BROKER_URL)
        )

    @property
    def unfinished(self) -> QuerySet[Job]:
        return Job.objects.filter(state__in=[Job.State.WAITING, Job.State.RUNNING]).order_by("pk")

    @property
    def failed(self) -> QuerySet[Job]:
        """Unless it was asked for again."""
        later = Job.objects.filter(kind=OuterRef("kind"), subject_id=OuterRef("subject_id"), pk__gt=OuterRef("pk"))
        return Job.objects.filter(~Exists(later), state=Job.State.FAILED).order_by("-pk")

    def concerns(self, *, wants_backups: bool = True) -> Iterator[str]:
        if self.has_broker and not any(each.kind == "worker" for each in self.processes):
            yield "No worker is running, so nothing is evaluated or printed."
        if self.free_bytes < _LITTLE_SPACE:
            yield "The data folder's disk has less than 1 GB free."
        if count := self.failed.filter(finished_at__gt=timezone.now() - _OLD_BACKUP).count():
            yield f"The workers gave up on {count} of this week's jobs."
        if wants_backups and not (self.last_backup and self.last_backup["made_at"] > timezone.now() - _OLD_BACKUP):
            yield "No backup has been made in the last seven days."
