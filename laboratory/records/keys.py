"""Secrets on disk, readable by their owner alone."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path


def kept(path: Path, make: Callable[[], str]) -> str:
    """The secret in this file, which `make` gives on first use. Processes that start together get the same one."""
    if not path.exists():
        path.parent.mkdir(mode=0o700, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(dir=path.parent)
        try:
            with os.fdopen(descriptor, "w") as file:
                file.write(make())
                file.flush()
                os.fsync(descriptor)
            os.link(draft, path)  # unlike a rename, this never replaces another process's key
        except FileExistsError:
            pass
        finally:
            Path(draft).unlink()
    return path.read_text().strip()
