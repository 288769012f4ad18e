"""Which servers and workers are running. Each touches a file in the data folder, which they all share."""

import atexit
import os
import socket
import time
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings

_GONE_AFTER_S = 20


class Process(NamedTuple):
    kind: str
    pid: str
    host: str
    seen_at: datetime


def _folder() -> Path:
    return Path(settings.DATA_DIR, "running")


@cache
def _own_file(kind: str) -> Path:
    path = _folder() / f"{kind}@{os.getpid()}@{socket.gethostname()}"
    atexit.register(path.unlink, missing_ok=True)
    return path


def announce(kind: str) -> None:
    """Record that this process is running now. It must do so again every few seconds."""
    with suppress(OSError):  # a full disk must not hold up the work
        _folder().mkdir(exist_ok=True)
        _own_file(kind).touch()


def running() -> list[Process]:
    """The processes that announced themselves in the last 20 seconds. The files of the others are removed."""
    processes = []
    for path in sorted(_folder().glob("*@*@*")):
        try:
            seen = path.stat().st_mtime
        except FileNotFoundError:  # it has just stopped
            continue
        if seen < time.time() - _GONE_AFTER_S:
            path.unlink(missing_ok=True)
        else:
            kind, pid, host = path.name.split("@", 2)
            processes.append(Process(kind, pid, host, datetime.fromtimestamp(seen, UTC)))
    return processes
