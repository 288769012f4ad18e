"""A memory for records that are read very often and change seldom, such as the definitions of materials.

Each thread forgets when it starts a request or a job, when it takes the write lock, and when a write fails. So
nothing that is written, and no page, is based on what another process has changed since.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")
_this_thread = threading.local()


def remembered(key: str, find: Callable[[], T]) -> T:
    """What `find` gives. It is called only if this thread has not asked for the key since it last forgot."""
    known = vars(_this_thread)
    if key not in known:
        known[key] = find()
    value: T = known[key]
    return value


def forget(**_: Any) -> None:
    """Have this thread read everything afresh."""
    vars(_this_thread).clear()
