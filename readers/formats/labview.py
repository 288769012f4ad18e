"""LabVIEW's measurement file, .lvm: a file header, and then segments, each with a header and columns of values."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from readers.codes import ErrorCode, WarningCode
from readers.dates import Clock
from readers.formats.logs import date_and_time, number_or_overload, quantity_and_unit, seconds_after
from readers.model import Parsed, ReadError, Reading, Settings, cut_off, too_wide
from readers.numbers import looks_numeric, number_at
from readers.source import FileRow, FileText, delimiters_in, key_of

# The keywords with which a header can begin.
_OPENING_KEYWORDS = {"labviewmeasurement", "channels", "notes", "testname", "testseries", "testnumbers", "uutname"}
_ESCAPE = re.compile(r"\\(09|0A|0D|2C|5C)", re.IGNORECASE)
_UNIT_IN_NAME = re.compile(r"[(\[]([^()\[\]]{1,20})[)\]]$")
_DIGITS_PAST_MICROSECONDS = re.compile(r"(?<=[.,][0-9]{6})[0-9]+")
_YEAR_ZERO = 1904  # a value with no time stamp is dated at the start of this year
# A header's rows, by the key of their first cell.
_Header = dict[str, FileRow]


class _Segment(NamedTuple):
    """Rows of values under one row of headings."""

    file_header: _Header
    header: _Header  # has a cell above each channel
    headings: FileRow
    rows: list[FileRow]

    def entry(self, key: str, place: int) -> str:
        """What the segment's header says of the channel in this column."""
        if key not in self.header:
            return ""
        return self.header[key].at(place)

    def number(self, key: str, place: int) -> float | None:
        if not self.entry(key, place):
            return None
        row = self.header[key]
        return float(number_at(row.at(place), row.line, row.at(0)))


class _Channel(NamedTuple):
    """A column of values, and what gives their times."""

    place: int
    name: str
    quantity: str
    unit: str
    group: int
    x_place: int | None
    start: datetime | None  # the time of its first value
    first_x_s: float
    step_s: float | None  # for rows with no X_Value


def read(source: FileText, settings: Settings) -> Parsed | None:
    """A reading for each value of each channel, in the channel's unit; None for a file of another format."""
    if not any(key_of(text) == "labviewmeasurement" for _, text in islice(source.filled(), 5)):
        return None
    parsed = Parsed("labview")
    segments = list(_segments(source))
    if not segments:
        return parsed
    row_count = sum(len(segment.rows) for segment in segments)
    source.check_width(max(len(segment.headings.cells) for segment in segments), row_count)
    _check_end(source, segments[-1])
    groups: dict[tuple[str, str], int] = {}
    for segment in segments:
        channels = _channels(segment, groups, settings, parsed)
        for count, row in enumerate(segment.rows):
            for channel in channels:
                if row.at(channel.place):
                    value = number_or_overload(row.at(channel.place), row.line, channel.name)
                    time = _time(channel, row, count)
                    parsed.add(
                        Reading(channel.name, channel.quantity, value, channel.unit, time, row.line, channel.group)
                    )
    return parsed


def _delimiter(source: FileText) -> str:
    """The one that follows a keyword of the header. `Separator` is no longer true of a spreadsheet's copy."""
    for _, text in source.head():
        if key_of(text).startswith(("writerversion", "separator", "xvalue")) and delimiters_in(text):
            return delimiters_in(text)[0]
    return "\t"


def _rows(source: FileText) -> Iterator[FileRow]:
    """The file's rows, without the blocks that an application has added for itself."""
    is_special = False
    for row in source.rows(_delimiter(source)):
        keyword = key_of(row.cells[0]) if row.cells[0].startswith("*") else ""
        if keyword in ("startspecial", "endspecial"):
            is_special = keyword == "startspecial"
        elif not is_special:
            yield row


def _segments(source: FileText) -> Iterator[_Segment]:
    file_header: _Header = {}
    header: _Header = {}
    segment = None  # None within a header
    for row in _rows(source):
        keyword = "" if looks_numeric(row.cells[0]) else key_of(row.cells[0])
        if segment and keyword not in _OPENING_KEYWORDS and keyword != "xvalue":
            segment.rows.append(row)
            continue
        if segment:
            yield segment
            segment = None
        if keyword == "xvalue":
            segment = _Segment(file_header, header, row, [])
        elif keyword == "endofheader" and "labviewmeasurement" in header:
            file_header = header
            header = {}
        elif keyword in ("labviewmeasurement", "channels"):
            header = {keyword: row}
        else:
            header[keyword] = row
    if segment:
        yield segment


def _check_end(source: FileText, segment: _Segment) -> None:
    if segment.rows and source.is_open_at(segment.rows[-1].line) and not any(segment.rows[-1].cells[1:]):
        raise cut_off(segment.rows[-1].line, "its last row is incomplete")
    # A comment is optional, so a row without one is whole.
    keys = list(map(key_of, segment.headings.cells))
    width = keys.index("comment") if "comment" in keys else len(keys)
    source.check_end([FileRow(row.line, row.cells[:width]) for row in segment.rows[-50:]])


def _channels(
    segment: _Segment, groups: dict[tuple[str, str], int], settings: Settings, parsed: Parsed
) -> list[_Channel]:
    headings = segment.headings.cells
    channels: list[_Channel] = []
    names = set()
    x_place = 0
    for place, heading in enumerate(headings):
        if key_of(heading) == "comment":
            _check_comments(segment, place)
            return channels
        if key_of(heading) == "xvalue":
            x_place = place
        elif any(row.at(place) for row in segment.rows):
            name = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), heading) or f"Column {place + 1}"
            if name in names:
                name = f"{name} (column {place + 1})"
            names.add(name)
            quantity, unit = quantity_and_unit(_unit(segment, place, name))
            if (name, unit) not in groups and not unit:
                message = f"The file does not give the unit of “{name}”, so its values cannot go on a sheet."
                parsed.warn(WarningCode.NO_UNIT, message, segment.headings.line)
            group = groups.setdefault((name, unit), len(groups) + 1)
            start = _start(segment, place, settings)
            channel = _Channel(place, name, quantity, unit, group, x_place, start, 0, None)
            channels.append(_with_x_axis(channel, segment, parsed))
    for row in segment.rows:
        if any(row.cells[len(headings) :]):
            raise too_wide(row.line)
    return channels


def _check_comments(segment: _Segment, place: int) -> None:
    """Where commas separate both the cells and the decimals, every row runs on into its comment."""
    decimal_sign = segment.file_header.get("decimalseparator", FileRow(0, [])).at(1)
    overflowing = [row for row in segment.rows if row.at(place).isdecimal() and row.at(place + 1)]
    if overflowing and decimal_sign != ".":
        raise too_wide(overflowing[0].line)


def _unit(segment: _Segment, place: int, name: str) -> str:
    if segment.entry("yunitlabel", place):
        return segment.entry("yunitlabel", place)
    in_name = _UNIT_IN_NAME.search(name)
    if in_name and quantity_and_unit(in_name[1])[0] != "value":
        return in_name[1]
    return ""


def _start(segment: _Segment, place: int, settings: Settings) -> datetime | None:
    """When a channel's first value was taken: by the segment's header, or else by the file's."""
    if key_of(segment.entry("xdimension", place)) not in ("", "time"):
        return None
    for header, cell_place in ((segment.header, place), (segment.file_header, 1)):
        if "date" in header and "time" in header and header["date"].at(cell_place):
            time_of_day = _DIGITS_PAST_MICROSECONDS.sub("", header["time"].at(cell_place))
            text = date_and_time(header["date"].at(cell_place), time_of_day)
            start = Clock([text], settings.date_order).read(text, header["date"].line)
            if start.year > _YEAR_ZERO:
                return start
    return None


def _with_x_axis(channel: _Channel, segment: _Segment, parsed: Parsed) -> _Channel:
    """The channel with what places its values in time: its column of X_Value, or else its Delta_X."""
    if any(row.at(channel.x_place) for row in segment.rows):
        return channel._replace(first_x_s=segment.number("x0", channel.place) or 0)
    # A program that writes one value at a time leaves Delta_X at 1 s, however long it waits between them.
    if segment.number("samples", channel.place) == 1 and len(segment.rows) > 1:
        message = f"The file does not say when the values of “{channel.name}” were taken. Log it with a time column."
        parsed.warn(WarningCode.TIMES_INCOMPLETE, message, segment.headings.line)
        return channel._replace(start=None)
    return channel._replace(x_place=None, step_s=segment.number("deltax", channel.place))


def _time(channel: _Channel, row: FileRow, count: int) -> datetime | None:
    """The time of a value. `count` is the number of rows above it in its segment."""
    if channel.start is None:
        return None
    if channel.x_place is not None:
        if not row.at(channel.x_place):
            raise ReadError(f"“{channel.name}” has a value and no X_Value.", row.line, code=ErrorCode.MISSING_VALUE)
        x_s = float(number_at(row.at(channel.x_place), row.line, "X_Value"))
        return seconds_after(channel.start, x_s - channel.first_x_s, row.line)
    if channel.step_s is None:
        return None
    return seconds_after(channel.start, count * channel.step_s, row.line)
