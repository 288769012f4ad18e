"""Cary WinUV's CSV export, of scans or of kinetics."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from readers.first_release.dates import Clock
from readers.first_release.model import Parsed, ReadError, Reading, Settings, cut_off, too_wide
from readers.first_release.numbers import looks_numeric, number_at
from readers.first_release.source import Row, Source, key_of

_X = {"wavelengthnm": ("wavelength_nm", 1), "timemin": ("elapsed_s", 60), "timesec": ("elapsed_s", 1)}
_Y = {"abs": ("absorbance", "Abs"), "percentt": ("transmittance", "%T"), "percentr": ("reflectance", "%R")}
_COLLECTED = re.compile(r"[\W_]{0,9}collection time\W{0,40}(.*)", re.IGNORECASE)
_WAVELENGTH = re.compile(r"[\W_]{0,9}wavelengths? ?\(nm\)\W{1,60}([0-9]+(?:[.,][0-9]+)?)\W*$", re.IGNORECASE)


class _Block(NamedTuple):
    """What the end of the file says of one trace."""

    line: int
    name: str
    collected: str
    more: dict[str, float]


def _pairs(cells: list[str]) -> list[int]:
    keys = list(map(key_of, cells))
    return [place for place, key in enumerate(keys[:-1]) if key in _X and keys[place + 1] in _Y]


def _is_data(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return len(filled) > 1 and all(map(looks_numeric, filled))


def _blocks(source: Source, after: int, delimiter: str) -> list[_Block]:
    blocks, above, padding = list[_Block](), "", f'{delimiter} "\t'
    for line, text in source.filled(after):
        if found := _COLLECTED.match(text):
            blocks.append(_Block(line, above, found[1].strip(padding), {}))
        elif blocks and (found := _WAVELENGTH.match(text)) and (len(found[1]) > 2 or not source.is_open_at(line)):
            blocks[-1].more.setdefault("wavelength_nm", float(number_at(found[1], line, "The wavelength")))
        above = text.strip(padding)
    return blocks


def _data(source: Source, rows: Sequence[Row]) -> Sequence[Row]:
    """The rows before the blocks of text. Any other row among them is a fault."""
    end = next((place for place, row in enumerate(rows) if not _is_data(row)), len(rows))
    following = rows[end : end + 4]
    if len(following) == 1 and source.is_open_at(following[0].line) and following[0].line == rows[end - 1].line + 1:
        raise cut_off(following[0].line, "its last row is incomplete")
    if any(map(_is_data, following)) and not any(_COLLECTED.match(" ".join(row.cells)) for row in following):
        raise ReadError("This row, among the numbers, is not a row of numbers.", rows[end].line)
    source.check_end(rows[:end])
    return rows[:end]


def read(source: Source, settings: Settings) -> Parsed | None:
    if (found := source.find(lambda cells: bool(_pairs(cells)))) is None:
        return None
    header, delimiter = found
    rows, places, parsed = list(source.rows(delimiter)), _pairs(header.cells), Parsed("cary")
    names = next((row for row in reversed(rows) if row.line < header.line), Row(0, []))
    if not (data := _data(source, [row for row in rows if row.line > header.line])):
        return parsed
    if wide := next((row for row in data if any(row.cells[max(len(header.cells) - 1, places[-1] + 2) :])), None):
        raise too_wide(wide.line)
    if unknown := [c for at, c in enumerate(header.cells) if c and at not in places and at - 1 not in places]:
        parsed.warn(f"The columns under {', '.join(dict.fromkeys(unknown))} are not read.", header.line)
    blocks = _blocks(source, data[-1].line, delimiter)
    if blocks and source.is_open_at(blocks[-1].line):
        blocks.pop()  # its date may be incomplete
    if len(blocks) > len(places):
        parsed.warn(f"It describes {len(blocks)} traces, and holds {len(places)}.")
    elif len(blocks) < len(places):
        parsed.warn(f"The file may be cut off: it describes {len(blocks)} of its {len(places)} traces.")
    clock, is_in_step = Clock((block.collected for block in blocks), settings.date_order), len(blocks) == len(places)
    if clock.remark:
        parsed.warn(clock.remark)
    repeated = {name for name, count in Counter(block.name for block in blocks).items() if count > 1}
    for group, place in enumerate(places, 1):
        name = names.at(place) or f"Trace {group}"
        block = next((each for each in blocks if is_in_step or each.name == name), None)
        blocks = [each for each in blocks if each is not block]
        is_surely_its = is_in_step or name not in repeated
        described = block.more if block and is_surely_its else {}
        if key_of(header.at(place)).startswith("time") and not described:
            parsed.warn(f"The file does not tell one wavelength for “{name}”, or is cut off.")
        time = clock.read(block.collected, block.line) if block and block.collected else None
        (key, scale), (quantity, unit) = _X[key_of(header.at(place))], _Y[key_of(header.at(place + 1))]
        for row in (row for row in data if row.at(place) or row.at(place + 1)):
            if not row.at(place + 1):
                parsed.warn(f"“{name}” has no value here.", row.line)
                continue
            more = described | {key: scale * float(number_at(row.at(place), row.line, name))}
            parsed.add(
                Reading(name, quantity, number_at(row.at(place + 1), row.line, name), unit, time, row.line, group, more)
            )
    return parsed
