"""Dates with their times, as the cells of a sheet hold them."""

from collections.abc import Sequence
from datetime import datetime, time, tzinfo

from metrology import clock


def clock_cell(moment: datetime, midnight: datetime) -> str:
    """The time since midnight, such as 09:30:00 or, a day later, 24:10:00. Any UTC offset follows it."""
    seconds = round((moment.replace(tzinfo=None) - midnight).total_seconds())
    offset = f"{moment:%z}"
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if offset:
        text += f"{offset[:3]}:{offset[3:5]}"
    return text


def need_offsets(readings: Sequence[datetime], zone: tzinfo) -> bool:
    """Whether the clock readings alone would give the wrong elapsed time."""
    if any(reading.tzinfo is None and clock.is_skipped(reading, zone) for reading in readings):
        return False  # this clock does not keep that zone's time, and the sheet will say so
    bare = [reading.replace(tzinfo=None) for reading in readings]
    return clock.span_a_change(readings, zone) or clock.span_a_change(bare, zone)


def clock_cells(moments: Sequence[datetime], zone: tzinfo) -> list[str]:
    """The cell of each of these successive times. Across a change of the clocks, each has its UTC offset."""
    if not moments:
        return []
    if need_offsets(moments, zone):
        moments = clock.with_offsets(moments, zone)
    midnight = datetime.combine(min(moment.date() for moment in moments), time())
    return [clock_cell(moment, midnight) for moment in moments]
