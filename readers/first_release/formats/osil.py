"""The OSIL salinometer logger's .dat file, and its Excel and CSV exports. They hold Rt, not 2·Rt."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from statistics import median
from typing import Any

from readers.first_release.dates import Clock
from readers.first_release.model import Parsed, ReadError, Reading, Settings
from readers.first_release.numbers import looks_numeric, number_at, plain
from readers.first_release.source import Row, Source, key_of

_OWN_HEADINGS = {"sampleid", "bottlelabel", "readingnumber", "adjustedratio", "calculatedsalinity", "datetime"}
_FIGURES = {"uncorrectedratiostanddev": "sd", "correction": "correction", "calculatedsalinity": "salinity"}
Cells = Mapping[str, str]


def _is_header(cells: list[str]) -> bool:
    keys = set(map(key_of, cells))
    return "uncorrectedratio" in keys or (len(keys & _OWN_HEADINGS) > 2 and "adjustedratio" in keys)


def _ratio(cells: Cells, line: int) -> str:
    if "uncorrectedratio" in cells:
        return number_at(cells["uncorrectedratio"], line, "The uncorrected ratio")
    if "correction" not in cells:
        raise ReadError("The export has no Uncorrected Ratio. Export it again with that column.", line)
    adjusted, correction = (
        Decimal(number_at(cells[key], line, f"The {key}")) for key in ("adjustedratio", "correction")
    )
    return plain(adjusted - correction)


def _by_heading(header: Row, rows: Sequence[Row]) -> list[tuple[int, Cells]]:
    """Without the single values of the third level."""
    keys = list(map(key_of, header.cells))
    for row in rows:
        if any(row.cells[len(keys) :]) and keys[-1] != "comments":
            raise ReadError("This row has more cells than there are headings.", row.line)
    named: list[tuple[int, Cells]] = [(r.line, {key: r.at(place) for place, key in enumerate(keys)}) for r in rows]
    labels = "".join("L" if cells.get("bottlelabel") else "-" for _, cells in named)
    if "readingnumber" not in keys and re.fullmatch("(L-+)+L?", labels):  # a summary alone carries the label
        named = [(line, {**cells, "readingnumber": "" if cells["bottlelabel"] else "?"}) for line, cells in named]
    if "valuenumber" in keys:
        return [(line, cells) for line, cells in named if not cells["valuenumber"]]
    if any(cells.get("datetime") for _, cells in named):
        return [(line, cells) for line, cells in named if cells["datetime"] or not cells.get("readingnumber")]
    if "readingnumber" not in keys:
        return named
    turns = [(cells.get("sampleid"), cells["readingnumber"]) for _, cells in named if cells.get("readingnumber")]
    if len(turns) > 5 * len(set(turns)) and sum(map(tuple.__eq__, turns, turns[1:])) > len(turns) / 2:
        raise ReadError("This holds the single values behind each reading, as a .raw file does. Use the .dat file.")
    return named


def read(source: Source, settings: Settings) -> Parsed | None:
    if (found := source.find(_is_header)) is None:
        return None
    header, delimiter = found
    rows = [row for row in source.rows(delimiter, header.line) if not _is_header(row.cells)]
    source.check_end(rows)
    parsed, named = Parsed("osil"), _by_heading(header, rows)
    clock = Clock((cells.get("datetime", "") for _, cells in named), settings.date_order)
    has_readings = any(cells.get("readingnumber") for _, cells in named)
    group, label, identity, unread = 0, "", None, None
    k15s: dict[str, list[float]] = {}
    for line, cells in named:
        is_summary, own_id = not cells.get("readingnumber"), cells.get("sampleid", "")
        if is_summary and unread:
            parsed.warn(f"“{label}” has a summary and no readings, and is left out.", unread)
        own_label = cells.get("bottlelabel")
        if is_summary or (own_id or identity) != identity or (own_label or label) != label:
            group, label, identity = group + 1, own_label or own_id, own_id
        ratio, unread = _ratio(cells, line), line if is_summary and has_readings else None
        if unread:
            continue
        is_standard = key_of(identity or "").startswith("calibration") or cells.get("sampletype") == "0"
        more: dict[str, Any] = {"id": identity, "is_standard": is_standard}
        more |= {"nominal_bath": cells.get("bathtemperature", "")}
        for key, name in _FIGURES.items():
            more[name] = float(number_at(cells[key], line, name)) if looks_numeric(cells.get(key, "")) else None
        if more["is_standard"] and cells.get("adjustedratio"):
            k15s.setdefault(label.upper(), []).append(
                float(number_at(cells["adjustedratio"], line, "The adjusted ratio"))
            )
        time = clock.read(cells["datetime"], line) if cells.get("datetime") else None
        parsed.add(Reading(label, "rt", ratio, "", time, line, group, more))
    if unread:
        parsed.warn(f"The file seems cut off: “{label}” has a summary and no readings.", unread)
    if not has_readings:
        parsed.warn("It has summaries only, and a summary can hide a wild reading.")
    if clock.remark:
        parsed.warn(clock.remark)
    # The logger corrects each standard to the K15 that it was given.
    parsed.facts["standards"] = {batch: round(median(values), 5) for batch, values in k15s.items()}
    return parsed
