"""Days, as they are counted in the laboratory's own time zone."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.utils import timezone

from laboratory.profile.models import Laboratory

_zone: ContextVar[ZoneInfo | None] = ContextVar("zone", default=None)


@contextmanager
def in_zone(zone: ZoneInfo) -> Iterator[None]:
    """Show times in this zone inside the block. It also spares `today` a query for each row of a list."""
    token = _zone.set(zone)
    try:
        with timezone.override(zone):
            yield
    finally:
        _zone.reset(token)


def _laboratory_zone() -> ZoneInfo:
    zone = _zone.get()
    if zone is None:
        return Laboratory.current().zone
    return zone


def today() -> date:
    """The present day in the laboratory's time zone, in a request or outside one."""
    return timezone.localdate(timezone=_laboratory_zone())


def day_of(instant: datetime) -> date:
    """The day on which an instant falls in the laboratory's time zone."""
    return timezone.localdate(instant, _laboratory_zone())


def not_in_future(day: date) -> None:
    """Refuse a day after today, or before the year 1900."""
    if day > today():
        raise ValidationError(f"{day} is in the future.")
    if day.year < 1900:
        raise ValidationError(f"{day} is too long ago. Give the year with four digits.")
