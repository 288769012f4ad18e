"""One module for each command, with a `run(options)` that returns the exit status.

A command that needs the database starts Django first, and only then imports the modules that use models.
"""

import io
import sys
from contextlib import suppress


class CommandError(Exception):
    """Ends a command with a message and no traceback."""


def say(text: str) -> None:
    """Print a line of a long-running command's log. A log that cannot be written, as on a full disk, stops nothing."""
    with suppress(OSError):
        print(text, flush=True)


def allow_any_character(encoding: str | None = None) -> None:
    """Print an escape for a character that the console lacks, such as χ or ⁻⁶, where Python would fail."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
