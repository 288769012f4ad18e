"""The newest audit event's number and hash, kept outside the database, so that cutting the chain short shows."""

import logging
import os
import threading
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import DatabaseError

from laboratory.models import AuditEvent

logger = logging.getLogger(__name__)


class Head(NamedTuple):
    sequence: int
    hash: str

    def is_in_the_chain(self) -> bool:
        return AuditEvent.objects.filter(sequence=self.sequence, hash=self.hash).exists()


def _path() -> Path:
    return Path(settings.DATA_DIR, "audit-head")


def newest() -> Head | None:
    found = AuditEvent.objects.values_list("sequence", "hash").first()
    return Head(*found) if found else None


def kept() -> Head | None:
    try:
        sequence, digest = _path().read_text().split()
        return Head(int(sequence), digest)
    except (FileNotFoundError, ValueError):
        return None


def write(head: Head) -> None:
    draft = _path().with_suffix(f".{os.getpid()}-{threading.get_ident()}")
    try:
        draft.write_text(f"{head.sequence} {head.hash}\n")
        draft.replace(_path())
    finally:
        draft.unlink(missing_ok=True)


def advance() -> None:
    """After a commit. A head that the chain has lost stays as it is, or the next write would hide the loss."""
    try:
        earlier, head = kept(), newest()
        if head and head != earlier and (earlier is None or earlier.is_in_the_chain()):
            write(head)
    except (OSError, DatabaseError) as error:  # the write itself has succeeded, and must be reported so
        logger.warning("The head of the audit chain could not be kept: %s", error)
