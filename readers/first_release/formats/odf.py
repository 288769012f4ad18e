"""The Scripps ODF salinometer logger. Its rows are read from descriptions of the format, not from real files."""

import re
from datetime import datetime, timedelta

from readers.first_release.dates import Clock, is_date, time_of_day
from readers.first_release.model import Parsed, ReadError, Reading, Settings, cut_off
from readers.first_release.numbers import halved, number_at
from readers.first_release.source import Source, words

_KEYWORD = re.compile(r"\b(operator|box|batch|k15)\s?:", re.IGNORECASE)
_BEFORE_READINGS = 10
_PAST_MIDNIGHT = timedelta(hours=6)  # a clock that goes back by less was set back


def _is_header(text: str) -> bool:
    return {"batch", "k15"} <= {keyword.lower() for keyword in _KEYWORD.findall(text)}


def _header(text: str, line: int) -> tuple[dict[str, str], datetime]:
    _, *parts = _KEYWORD.split(text)
    given = {key.lower(): words(value) for key, value in zip(parts[::2], parts[1::2], strict=True)}
    if (day := next((word for word in reversed(words(parts[-1])) if is_date(word)), None)) is None:
        raise ReadError("The header has no date.", line)
    return {key: value[0] for key, value in given.items() if value}, Clock([day], "dmy").read(day, line)


def read(source: Source, settings: Settings) -> Parsed | None:
    if (first := next((line for line, text in source.head() if _is_header(text)), None)) is None:
        return None
    parsed, widths = Parsed("odf", facts={"standards": {}}), set[int]()
    for line, text in source.filled(first - 1):
        if _is_header(text):
            facts, began = _header(text, line)
            batch = facts.get("batch", "worm").upper()
            parsed.facts |= facts | {"date": str(began.date())}
            if k15 := parsed.facts.pop("k15", None):
                parsed.facts["standards"][batch] = float(number_at(k15, line, "K15"))
            continue
        if text.lstrip(' \t"')[:1] in "#xX":
            parsed.warn("This row is disabled, and is left out.", line)
            continue
        fields = words(text.replace("*", " "))
        count = fields[_BEFORE_READINGS - 1] if len(fields) >= _BEFORE_READINGS else ""
        ratios = fields[_BEFORE_READINGS:]
        is_whole = count.isascii() and count.isdecimal() and len(count) < 4 and int(count) == len(ratios)
        if source.is_open_at(line) and (not is_whole or len(fields[-1]) < min(widths, default=0)):
            raise cut_off(line, "its last row is incomplete")
        if not is_whole:
            raise ReadError(
                f"A row has ten fields, the last a count, and then that many readings; this has {len(fields)} in all.",
                line,
            )
        start = datetime.combine(began.date(), time_of_day(fields[7], line).replace(tzinfo=None))
        began, is_standard = start + timedelta(days=start < began - _PAST_MIDNIGHT), fields[5].lower() == "worm"
        more = {"station": fields[0], "cast": fields[1], "nominal_bath": fields[3]}
        marks = {"is_standard": is_standard, "is_doubtful": "*" in text}
        doubt = "The operator marked it as doubtful" * marks["is_doubtful"]
        for ratio in ratios:
            rt = halved(number_at(ratio, line, "A reading"))
            parsed.add(
                Reading(batch if is_standard else fields[5], "rt", rt, "", began, line, line, more | marks, doubt)
            )
        widths |= set(map(len, ratios))
        if doubt:
            parsed.warn(f"{doubt}.", line)
    return parsed
