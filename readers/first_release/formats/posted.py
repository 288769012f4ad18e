"""Readings that a program sends as JSON: one, or a list as `readings`. A line is a place in that list."""

from decimal import Decimal

from metrology import json_text
from metrology.documents import DocumentError
from readers.first_release.dates import Clock
from readers.first_release.formats.table import as_reading, meaning_of
from readers.first_release.model import Parsed, ReadError, Reading, Settings
from readers.first_release.numbers import number_at
from readers.first_release.source import Source

_REQUIRED, _OPTIONAL = ("sample", "quantity", "value"), ("unit", "time")


def _texts(entry: object, place: int) -> dict[str, str]:
    if not isinstance(entry, dict):
        raise ReadError(f"Reading {place} must be an object with {', '.join(_REQUIRED)}.")
    for key in (*entry, *_REQUIRED):
        if key not in (*_REQUIRED, *_OPTIONAL):
            raise ReadError(f"Reading {place}: {key[:40]} is an unknown key.")
        given = entry.get(key, "")
        is_allowed = key not in ("sample", "quantity") if given is None else type(given) in (str, int, Decimal)
        if not is_allowed or (key in _REQUIRED and not str(given).strip()) or len(str(given)) > 200:
            raise ReadError(f"Reading {place}: {key} must be a number or a short text.")
    return {key: " ".join(str(given).replace("\0", "").split()) for key, given in entry.items() if given is not None}


def entries_of(source: Source) -> list[dict[str, str]]:
    try:
        data = json_text.loads("\n".join(source.lines), parse_float=Decimal)
    except DocumentError as error:
        raise ReadError(str(error)) from None
    if "readings" in data and (beside := [key for key in data if key != "readings"]):
        raise ReadError(f"{beside[0][:40]} is an unknown key: nothing stands beside readings.")
    entries = data["readings"] if isinstance(data.get("readings"), list) else [data]
    return [_texts(entry, place) for place, entry in enumerate(entries, 1)]


def read(source: Source, settings: Settings) -> Parsed | None:
    if source.sheet or not next(source.filled())[1].lstrip().startswith("{"):
        return None
    posted, parsed, groups, last_read = entries_of(source), Parsed("json"), dict[str, int](), ""
    clock = Clock((given.get("time", "") for given in posted), settings.date_order)
    if clock.remark:
        parsed.warn(clock.remark)
    for place, given in enumerate(posted, 1):
        quantity, text = meaning_of(given["quantity"], settings.columns) or given["quantity"], None
        if "value" in given:
            quantity, text = as_reading(quantity, number_at(given["value"], place, "value"), settings, place)
        time = clock.read(given["time"], place) if given.get("time") else None
        # A salinometer that comes back to a label, as to its standard, is reading another bottle.
        is_back = quantity == "rt" and last_read != given["sample"]
        if is_back or given["sample"] not in groups:
            groups[given["sample"]] = max(groups.values(), default=0) + 1
        last_read = given["sample"] if quantity == "rt" else last_read
        group = groups[given["sample"]]
        parsed.add(Reading(given["sample"], quantity, text, given.get("unit", ""), time, place, group))
    return parsed
