"""Times read from a clock, as instants. When the clocks change, an hour is skipped or comes twice."""

from collections.abc import Sequence
from datetime import UTC, datetime, timezone, tzinfo


def is_skipped(reading: datetime, zone: tzinfo) -> bool:
    """Whether the clocks of that zone went forward over this time, which has no UTC offset of its own."""
    shown = reading.replace(tzinfo=zone).astimezone(UTC).astimezone(zone)
    return shown.replace(tzinfo=None) != reading


def is_repeated(reading: datetime, zone: tzinfo) -> bool:
    """Whether the clocks of that zone showed this time twice."""
    first_offset = reading.replace(tzinfo=zone, fold=0).utcoffset()
    second_offset = reading.replace(tzinfo=zone, fold=1).utcoffset()
    return first_offset != second_offset and not is_skipped(reading, zone)


def with_offsets(readings: Sequence[datetime], zone: tzinfo) -> list[datetime]:
    """Each time with its UTC offset, so that differences are elapsed time. One that has an offset keeps it.

    The times come in the order in which they were read. One that the clocks showed twice is taken as the first of
    the two, unless that would be earlier than the time before it.
    """
    instants: list[datetime] = []
    for reading in readings:
        instant = _with_offset(reading, zone, fold=0)
        if instants and instant < instants[-1]:
            instant = _with_offset(reading, zone, fold=1)
        instants.append(instant)
    return instants


def _with_offset(reading: datetime, zone: tzinfo, *, fold: int) -> datetime:
    # A fixed offset, because Python subtracts two times of one named zone by their clock readings.
    offset = reading.replace(tzinfo=reading.tzinfo or zone, fold=fold).utcoffset()
    assert offset is not None
    return reading.replace(tzinfo=timezone(offset))


def span_a_change(readings: Sequence[datetime], zone: tzinfo) -> bool:
    """Whether the clocks changed between some of these times."""
    return len({instant.utcoffset() for instant in with_offsets(readings, zone)}) > 1
