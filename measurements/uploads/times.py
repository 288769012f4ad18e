"""The times of a file's samples, as a salinometer run's sheet holds them."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

from laboratory.toolkit.pasting.times import clock_cell, need_offsets
from metrology import clock


def _times_with_no_date(samples: Sequence[Mapping[str, Any]]) -> dict[int, str]:
    """A time that is over twelve hours before the one above it is of the next day."""
    midnight = datetime.combine(date.min, time())
    latest = midnight
    cells = {}
    for sample in samples:
        ends = []
        for text in sample.get("first_and_last_time_of_day", ()):
            moment = datetime.combine(latest.date(), time.fromisoformat(text), tzinfo=None)
            if latest - moment > timedelta(hours=12):
                moment += timedelta(days=1)
            latest = moment
            ends.append(moment)
        if ends:
            cells[sample["group"]] = clock_cell(ends[0] + (ends[1] - ends[0]) / 2, midnight)
    return cells


def sheet_times(samples: Sequence[Mapping[str, Any]], zone: tzinfo) -> dict[int, str]:
    """The middle of each sample's readings, by its group. Across a change of the clocks, each has its UTC offset."""
    timed = [sample for sample in samples if sample.get("time")]
    if not timed:
        return _times_with_no_date(samples)
    middles = [datetime.fromisoformat(sample["time"]) for sample in timed]
    ends = []
    for sample in timed:
        # A summary that an earlier version stored has only the middle.
        first, last = sample.get("first_and_last_time") or (sample["time"], sample["time"])
        ends += [datetime.fromisoformat(first), datetime.fromisoformat(last)]
    if need_offsets(ends, zone):
        instants = clock.with_offsets(ends, zone)
        middles = [first + (last - first) / 2 for first, last in zip(instants[::2], instants[1::2], strict=True)]
    midnight = datetime.combine(min(middle.date() for middle in middles), time())
    return {sample["group"]: clock_cell(middle, midnight) for sample, middle in zip(timed, middles, strict=True)}
