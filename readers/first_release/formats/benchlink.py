"""BenchLink Data Logger's export, for the 34970A and 34972A."""

import re
from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

from readers.first_release.dates import ORDERS, Clock, day_in, is_date
from readers.first_release.model import Parsed, Reading, Settings, too_wide
from readers.first_release.numbers import PLAIN, number_at
from readers.first_release.source import DELIMITERS, Row, Source, key_of, split

_CHANNEL = re.compile(r"([0-9]{3,4})\s?(?:<(.{0,200})>)?\s?\(([^()]{0,30})\)")
_QUANTITIES = {"vdc": "voltage", "c": "temperature", "f": "temperature", "k": "temperature", "adc": "current"}
_QUANTITIES |= {"ohm": "resistance", "vac": "alternating voltage", "aac": "alternating current", "hz": "frequency"}
_OVERLOAD = 9e37
# By a channel's number and its name, because a joined run may use the channel for another cell.
_Groups = dict[tuple[int, str], tuple[int, dict[str, int]]]


class _Channel(NamedTuple):
    place: int
    time_place: int | None
    number: int
    name: str
    unit: str
    quantity: str


class _Part(NamedTuple):
    """Runs in a row with one delimiter. Another means another PC's settings, so its dates are settled apart."""

    delimiter: str
    preamble: list[Row]  # of the first run
    scans: list[tuple[Row, list[_Channel]]]


def _is_header(cells: list[str]) -> bool:
    return any(key_of(cell) == "scan" for cell in cells) and any(map(_CHANNEL.fullmatch, cells))


def _is_time(heading: str) -> bool:
    named = _CHANNEL.fullmatch(heading)
    return key_of(named[3] if named else heading) in ("time", "timestamp")


def _channels(header: Row, parsed: Parsed) -> list[_Channel]:
    """A channel takes the nearest time on its left or, if the columns were rearranged, the first."""
    found = []
    time_place = next((place for place, cell in enumerate(header.cells) if _is_time(cell)), None)
    for place, cell in enumerate(header.cells):
        named = _CHANNEL.fullmatch(cell)
        if _is_time(cell):
            time_place = place
        elif named and key_of(named[3]) != "seconds":
            name, unit = (named[2] or named[1]).strip(), named[3].strip()
            found.append(_Channel(place, time_place, int(named[1]), name, unit, _QUANTITIES.get(unit.lower(), "value")))
        elif not named and cell[:3].isdecimal():
            parsed.warn(f"“{cell[:40]}” is not read. A channel is headed like 101 <Name> (VDC).", header.line)
    return found


def _order_shown(preamble: Sequence[Row], times: Sequence[str]) -> str:
    """By scans that pass midnight, or by the default name of the run, whose date is month first."""
    fitting = set()
    for pair in pairwise(dict.fromkeys(text.partition(" ")[0] for text in times)):
        for order in ORDERS:
            before, after = (day_in(text, order) for text in pair)
            fitting |= {order} if before and after and after - before == timedelta(days=1) else set()
    given = {key_of(cells[0]): cells[1] for row in preamble if len(cells := [c for c in row.cells if c]) > 1}
    named = [day_in(word, "mdy") for word in given.get("name", "").split() if "/" in word and is_date(word)]
    if len(fitting) != 1 and named and given["name"].lower().startswith("data"):
        fitting = {order for order in ORDERS if day_in(given.get("acquisitiondate", times[0]), order) == named[0]}
    return fitting.pop() if len(fitting) == 1 else ""


def _opening(text: str, start: int) -> tuple[list[str], str] | None:
    """The cells and the delimiter of a line that opens a run: its name, or its headings."""
    for delimiter in (each for each in DELIMITERS if each in text):
        row = Row(0, split(text, delimiter))
        if _is_header(row.cells) or key_of(row.at(start)) == "name":
            return row.cells, delimiter
    return None


def _parts(source: Source, delimiter: str, parsed: Parsed) -> list[_Part]:
    parts = [part := _Part(delimiter, [], [])]
    channels, is_scanning, start, width, last = list[_Channel](), False, 0, 0, 0.0
    for line, text in source.filled():
        row = Row(line, split(text, part.delimiter))
        if not row.at(start).isdecimal() and (opening := _opening(text, start)):
            row, delimiter = Row(line, opening[0]), opening[1]
            if delimiter != part.delimiter:
                parts.append(part := _Part(delimiter, [], []))
            if is_scanning := _is_header(row.cells):
                start = next(place for place, cell in enumerate(row.cells) if key_of(cell) == "scan")
                channels, width = _channels(row, parsed), len(row.cells)
                continue
        if not is_scanning:
            part.preamble.extend([] if part.scans else [row])
        elif any(row.cells[width:]):
            raise too_wide(line)
        elif any(row.cells):
            if (scan := float(number_at(row.at(start), line, "The scan's number"))) <= last:
                parsed.warn("The scans' numbers start again: several runs were joined.", line)
            last = scan
            part.scans.append((row, channels))
    return parts


def _clock(part: _Part, order: str, parsed: Parsed) -> Clock:
    times = [row.at(channels[0].time_place) for row, channels in part.scans if channels]
    clock = Clock(times, order)
    shown = _order_shown(part.preamble, times) if times and len(clock.possible) == 2 else ""
    if shown and clock.order not in ("", shown):
        parsed.warn(f"Its dates are read {ORDERS[clock.order]}, as set, but the file suggests {ORDERS[shown]}.")
    clock.order = clock.order or shown
    if clock.remark:
        parsed.warn(clock.remark)
    return clock


def read(source: Source, settings: Settings) -> Parsed | None:
    if (found := source.find(_is_header)) is None:
        if any(key_of(text).startswith(("scancontrol", "totalchannels")) for _, text in source.head()):
            return Parsed("benchlink")
        return None
    parsed, groups = Parsed("benchlink"), _Groups()
    parts = _parts(source, found[1], parsed)
    source.check_end([row for row, _ in parts[-1].scans[-50:]])
    for part in parts:
        _add_readings(parsed, part.scans, _clock(part, settings.date_order, parsed), groups)
    return parsed


def _add_readings(parsed: Parsed, scans: list[tuple[Row, list[_Channel]]], clock: Clock, groups: _Groups) -> None:
    """This runs a million times for a large file, so what does not change is looked up once, and `scans` is used up."""
    add, is_plain = parsed.readings.append, PLAIN.fullmatch
    scans.reverse()
    while scans:
        row, channels = scans.pop()
        cells, line, timed_at, time = row.cells, row.line, None, None
        for place, time_place, number, name, unit, quantity in channels:
            if time_place != timed_at:
                timed_at, time = time_place, None if time_place is None else clock.read(row.at(time_place), line)
            if place >= len(cells) or not (text := cells[place]):
                continue
            value: str | None = text
            if not is_plain(text):
                text = number_at(text, line, f"Channel {number}")
                value = text if abs(float(text)) < _OVERLOAD else None
            if (found := groups.get((number, name))) is None:
                found = groups[number, name] = len(groups) + 1, {"channel": number}
            add(Reading(name, quantity, value, unit, time, line, found[0], found[1]))
        parsed.check_size()
