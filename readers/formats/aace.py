"""The results that SEAL's AACE exports for a nutrient analyser: its .SLK file, or a spreadsheet's copy of that."""

import re
from collections import Counter
from typing import Any, NamedTuple

from readers.codes import ErrorCode, WarningCode
from readers.dates import Clock
from readers.formats import sylk
from readers.formats.analyses import Bottles, Role, warn_of_missing_results, with_micro_sign, without_result
from readers.formats.logs import warn_of_added_row
from readers.formats.sylk import Cell, Cells
from readers.model import Parsed, ReadError, Reading, Settings, too_wide
from readers.numbers import looks_numeric, number_at
from readers.source import FileText, key_of
from readers.tables.cells import CellKind, cell_of, is_below_a_limit
from readers.tables.notices import limits_message

_RESULTS = re.compile(r"results?([0-9]{0,2})")
_DILUTION = re.compile(r"(manual|auto|pre|post)?dil(ution)?(factor)?[0-9]{0,2}")
_FACT_BY_KEYWORD = {"anal": "analysis", "run": "run", "oper": "operator", "comm": "comment"}
_ROLE_BY_CUP_TYPE = {
    "": Role.SAMPLE,
    "SAMP": Role.SAMPLE,
    "CALB": Role.CALIBRANT,
    "DRIF": Role.DRIFT,
    "BASL": Role.BASELINE,
}


class _Channel(NamedTuple):
    """A column of results."""

    column: int
    number: int
    quantity: str
    unit: str


def read(source: FileText, settings: Settings) -> Parsed | None:
    """A reading for each `Results` cell, of any cup type; None for a file of another format.

    Its quantity is the channel's `METH` in lower case, such as `nitrite` or `nox`, and its unit is the `UNIT`.
    """
    rows = _rows(source)
    if rows is None:
        return None
    first_header = next((place for place, row in enumerate(rows) if _is_header(_texts(row))), None)
    if first_header is None:
        message = "This SYLK file has no headings “Sample ID” and “Results 1”, as AACE writes them. Save it as CSV."
        raise ReadError(message, code=ErrorCode.UNSUPPORTED_FILE)
    preamble = {_keyword(row): row for row in rows[:first_header]}
    header, *cups = rows[first_header:]
    source.check_width(len(header), len(cups))
    parsed = Parsed("aace", facts=_facts(preamble))
    channels = _channels(header, preamble)
    columns = {key_of(cell.text): column for column, cell in header.items()}
    clock = Clock((_stamp(cup, columns).text for cup in cups), settings.date_order)
    clock.warn_if_overruled(parsed)
    is_dated = any(_stamp(cup, columns).text for cup in cups)
    bottles = Bottles()
    for position, cup in enumerate(cups, 1):
        if _is_header(_texts(cup)):
            message = "A second run begins here, which may have other channels. Upload each run as its own file."
            raise ReadError(message, _first_line(cup), code=ErrorCode.MALFORMED_ROW)
        if is_dated and not _stamp(cup, columns).text and columns.get("cuptype") not in cup:
            warn_of_added_row(parsed, _first_line(cup))
        else:
            _read_cup(parsed, cup, position, columns, channels, clock, bottles)
    warn_of_missing_results(parsed)
    return parsed


def _rows(source: FileText) -> list[Cells] | None:
    if sylk.is_sylk(source):
        return sylk.rows_of(source)
    found = source.find(_is_header)
    if found is None:
        return None
    header, delimiter = found
    file_rows = list(source.rows(delimiter))
    if not any("meth" in map(key_of, row.cells) for row in file_rows if row.line < header.line):
        return None
    source.check_end([row for row in file_rows if row.line > header.line])
    rows = []
    for row in file_rows:
        if row.line > header.line and any(row.cells[len(header.cells) :]):
            raise too_wide(row.line)
        rows.append({column: Cell(text, row.line) for column, text in enumerate(row.cells) if text})
    return rows


def _texts(row: Cells) -> list[str]:
    return [row[column].text for column in sorted(row)]


def _text_at(row: Cells, column: int | None) -> str:
    if column is None or column not in row:
        return ""
    return row[column].text


def _first_line(row: Cells) -> int:
    return min(cell.line for cell in row.values())


def _is_header(cells: list[str]) -> bool:
    keys = list(map(key_of, cells))
    return "sampleid" in keys and any(map(_RESULTS.fullmatch, keys))


def _keyword(row: Cells) -> str:
    """What a row above the headings holds, such as `meth`."""
    keys = list(map(key_of, _texts(row)))
    return next((key for key in keys if key in ("meth", "unit")), keys[0])


def _facts(preamble: dict[str, Cells]) -> dict[str, str]:
    facts = {}
    for keyword, name in _FACT_BY_KEYWORD.items():
        texts = _texts(preamble.get(keyword, {}))
        if len(texts) > 1:
            facts[name] = texts[1]
    return facts


def _channels(header: Cells, preamble: dict[str, Cells]) -> list[_Channel]:
    channels: list[_Channel] = []
    for column, heading in sorted(header.items()):
        match = _RESULTS.fullmatch(key_of(heading.text))
        if match is None:
            continue
        method = _text_at(preamble.get("meth", {}), column)
        if not method:
            message = f"The row METH does not say what “{heading.text}” measures."
            raise ReadError(message, heading.line, code=ErrorCode.MISSING_VALUE)
        unit = with_micro_sign(_text_at(preamble.get("unit", {}), column))
        channels.append(_Channel(column, int(match[1] or len(channels) + 1), method.lower(), unit))

    # Two channels of one method, as for two ranges, must not pass for replicates.
    counts = Counter(channel.quantity for channel in channels)
    for place, channel in enumerate(channels):
        if counts[channel.quantity] > 1:
            channels[place] = channel._replace(quantity=f"{channel.quantity} (channel {channel.number})")
    return channels


def _stamp(cup: Cells, columns: dict[str, int]) -> Cell:
    """The cell with the cup's date and time; an empty one if it has none."""
    column = columns.get("datetimestamp")
    if column is None or column not in cup:
        return Cell("", 0)
    return cup[column]


def _read_cup(
    parsed: Parsed,
    cup: Cells,
    position: int,
    columns: dict[str, int],
    channels: list[_Channel],
    clock: Clock,
    bottles: Bottles,
) -> None:
    label = _text_at(cup, columns["sampleid"])
    measured = [channel for channel in channels if channel.column in cup]
    if not measured:
        if label:
            parsed.warn(WarningCode.MISSING_VALUE, f"“{label}” has no results.", _first_line(cup))
        return
    cup_type = _text_at(cup, columns.get("cuptype")).upper()
    group = bottles.number_of(label, cup_type)
    if not label:
        label = f"Peak {_text_at(cup, columns.get('peaknumber')) or position}"
        parsed.warn(WarningCode.NO_SAMPLE_NAME, f"This cup has no name, and is called “{label}”.", _first_line(cup))
    stamp = _stamp(cup, columns)
    time = clock.read(stamp.text, stamp.line) if stamp.text else None
    role = _ROLE_BY_CUP_TYPE.get(cup_type, Role.OTHER)
    more: dict[str, Any] = {"position": position, "cup_type": cup_type, "role": role.value}
    _warn_if_diluted(parsed, cup, label, columns)
    for channel in measured:
        text, line = cup[channel.column]
        own = {**more, "channel": channel.number}
        reading = Reading(label, channel.quantity, None, channel.unit, time, line, group, own)
        if cell_of(text).kind == CellKind.LIMIT:
            _keep_limit(parsed, reading, text)
        elif any(character.isdecimal() for character in text):
            parsed.add(reading._replace(text=number_at(text, line, f"The result for {channel.quantity}")))
        else:
            parsed.add(without_result(reading))


def _keep_limit(parsed: Parsed, reading: Reading, text: str) -> None:
    cell = cell_of(text)
    more = {**reading.more, "limit": text}
    if cell.number and is_below_a_limit(cell):
        more["below"] = number_at(cell.number, reading.line, f"The limit for {reading.quantity}")
    parsed.limits.append(reading._replace(more=more))
    parsed.warn(WarningCode.BEYOND_A_LIMIT, limits_message(reading.quantity, text, []), reading.line)


def _warn_if_diluted(parsed: Parsed, cup: Cells, label: str, columns: dict[str, int]) -> None:
    for key, column in columns.items():
        if _DILUTION.fullmatch(key) and looks_numeric(_text_at(cup, column)):
            text, line = cup[column]
            if float(number_at(text, line, "The dilution")) not in (0, 1):
                message = f"“{label}” has the dilution factor {text}. Its results are read as they are written."
                parsed.warn(WarningCode.DILUTED, message, line)
