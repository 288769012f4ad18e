"""Released migrations import this validator from here."""

from laboratory.profile.models import known_time_zone

__all__ = ["known_time_zone"]
