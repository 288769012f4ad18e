"""WHOI's .SAL file. What its header's fields mean is inferred from samples."""

from readers.first_release.dates import day_in, is_date
from readers.first_release.model import Parsed, ReadError, Reading, Settings, cut_off
from readers.first_release.numbers import halved, looks_numeric, number_at
from readers.first_release.source import Source, words

_FIELDS = ["cruise", "station", "cast", "salinometer", "batch", "_", "nominal_bath", "room", "case", "standby"]
_FIELDS += ["operator", "date"]
_FEWEST_SLOTS, _GOOD = 12, "2"


def _is_header(cells: list[str]) -> bool:
    return len(cells) >= len(_FIELDS) and is_date(cells[len(_FIELDS) - 1]) and not any(cells[len(_FIELDS) :])


def read(source: Source, settings: Settings) -> Parsed | None:
    if (found := source.find(_is_header)) is None:
        return None
    header = found[0]
    rows = [(line, words(text)) for line, text in source.filled(header.line)]
    if rows and not (len(rows[0][1]) <= 4 and all(map(looks_numeric, rows[0][1]))):
        return None
    facts = {name: cell for name, cell in zip(_FIELDS, header.cells, strict=False) if cell and name != "_"}
    parsed = Parsed("whoi", facts=facts | {"date": str(day_in(facts["date"], "mdy") or facts["date"])})
    for line, fields in rows:
        if len(fields) < 4 and line == rows[-1][0]:
            raise cut_off(line, "its last row is incomplete")
        if len(fields) != 4:
            raise ReadError(
                f"A row has a bottle, 2·Rt, a salinity and a flag, and this has {len(fields)} fields.", line
            )
        names = ("The bottle", "The ratio", "The salinity", "The flag")
        bottle, ratio, salinity, flag = (number_at(text, line, name) for text, name in zip(fields, names, strict=True))
        if float(ratio) > 0:
            more = {"salinity": float(salinity), "nominal_bath": facts.get("nominal_bath", "")}
            doubt = "" if flag == _GOOD else f"The file gives it the flag {flag}"
            parsed.add(Reading(bottle, "rt", halved(ratio), "", None, line, line, more, doubt))
            if doubt:
                parsed.warn(f"Bottle {bottle} has the flag {flag}, where {_GOOD} is good.", line)
        elif float(bottle):
            parsed.warn(f"Bottle {bottle} has no ratio.", line)
    if len(rows) < _FEWEST_SLOTS:
        parsed.warn(f"The file may be cut off: it has {len(rows)} slots, where {_FEWEST_SLOTS} or more are usual.")
    return parsed
