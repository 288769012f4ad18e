"""Released migrations import this validator from here."""

from uncertainty.comparisons.models.comparison import positive

__all__ = ["positive"]
