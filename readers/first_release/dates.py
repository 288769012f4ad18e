"""Dates and times in their many spellings. Which of day and month comes first is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from readers.first_release.model import ReadError

ORDERS = {"dmy": "day first", "mdy": "month first"}
# As English, German, French, Dutch, Spanish, Italian and Scandinavian PCs begin them.
_MONTHS = "jan ene gen|feb fev|mar mrz mrt maa|apr avr abr|may mai mei maj mag|jun juin giu|jul juil lug|aug aou ago"
_MONTHS += "|sep set|oct okt ott|nov|dec dez dic des"
_MONTH_OF = {start: place for place, starts in enumerate(_MONTHS.split("|"), 1) for start in starts.split()}
_TIME = re.compile(
    r"(?<![0-9:])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[:.,]([0-9]{1,9}))?)?\s*(?:([ap])\.?\s?m\.?)?"
    r"\s*(z|utc|(?:utc|gmt)?[+-][0-9]{2}:?[0-9]{2})?$",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")


class _Day(NamedTuple):
    """What a date would be in each order; None where it cannot be."""

    dmy: date | None
    mdy: date | None


def _date(year: str, month: int, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    full_year = int(year) + (0 if len(year) == 4 else 1900 if int(year) > 68 else 2000)
    try:
        return date(full_year, month, int(day)) if 1900 <= full_year <= 2200 else None
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def _day(text: str) -> _Day:
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    spelt = re.sub(r"(?<=[0-9])(st|nd|rd|th)\b|(?<=[0-9])t$", "", _WEEKDAY.sub("", unaccented))
    spelt = re.sub(r"^((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])$", r"\1-\2-\3", spelt)
    parts = re.findall(r"[0-9]{1,5}|[a-z]+", spelt) if re.fullmatch(r"[0-9a-z\s.,/-]{5,40}", spelt) else []
    names, numbers = [p for p in parts if p.isalpha()], [p for p in parts if p.isdecimal()]
    if len(parts) != 3 or len(names) > 1:
        return _Day(None, None)
    if names:
        month = _MONTH_OF.get(names[0][:4]) or _MONTH_OF.get(names[0][:3], 0)
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        return _Day(found := _date(year, month, day), found)
    if len(parts[0]) == 4:
        return _Day(found := _date(parts[0], int(parts[1]), parts[2]), found)
    return _Day(_date(parts[2], int(parts[1]), parts[0]), _date(parts[2], int(parts[0]), parts[1]))


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    found = _TIME.search(text) if len(text) < 80 else None
    return (text[: found.start()] if found else text[:80]).strip(" ,"), found


def _time(found: re.Match[str]) -> time:
    hour, minute, second = int(found[1]), int(found[2]), int(found[3] or 0)
    if half := (found[5] or "").lower():
        if not 0 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + 12 * (half == "p")
    zone = None
    if found[6]:
        offset = re.sub(r"[^0-9+-]", "", found[6]) or "+0000"
        zone = timezone(int(offset[0] + "1") * timedelta(hours=int(offset[1:3]), minutes=int(offset[3:])))
    # After a colon, as BenchLink writes them, they are milliseconds.
    fraction = found[4] or "0"
    fraction = fraction.zfill(3) if found[0].count(":", 0, found.start(4) - found.start()) == 3 else fraction
    return time(hour, minute, second, int(fraction[:6].ljust(6, "0")), zone)


def time_of_day(text: str, line: int) -> time:
    day, found = _split(text)
    try:
        if found and not day:
            return _time(found)
    except ValueError:
        pass
    raise ReadError(f"“{text[:40]}” is not a time of day.", line)


def is_date(text: str) -> bool:
    return any(_day(_split(text)[0]))


def day_in(text: str, order: str) -> date | None:
    found: date | None = getattr(_day(_split(text)[0]), order)
    return found


class Clock:
    """Reads the dates of one file. One that can be read in only one order settles the rest; else `order` does."""

    def __init__(self, texts: Iterable[str], order: str = "") -> None:
        days = [day for day in map(_day, {_split(text)[0] for text in texts}) if any(day)]
        self.possible = [name for name in ORDERS if all(getattr(day, name) for day in days)]
        self.order = self.possible[0] if len(self.possible) == 1 else order
        self.remark = ""
        if order and order != self.order:
            self.remark = f"Its dates can only be {ORDERS[self.order]}, and are read so, against the setting."

    def read(self, text: str, line: int | None) -> datetime:
        spelt, found = _split(text)
        day = _day(spelt)
        if not any(day):
            hint = ""
            if _SERIAL.fullmatch(text):
                hint = " If it is Excel's count of days, format its column as dates."
            raise ReadError(f"“{text[:40]}” is not a date.{hint}", line)
        if day.dmy != day.mdy and not self.possible:
            raise ReadError(
                f"“{spelt}”: some dates are day first and others month first. Write them as 2024-10-28.", line
            )
        if day.dmy != day.mdy and not self.order:
            message = f"“{spelt}” may be {day.dmy} or {day.mdy}. Give the date order: day first or month first."
            raise ReadError(message, line, "date_order")
        try:
            return datetime.combine(getattr(day, self.order or "dmy"), _time(found) if found else time())
        except (ValueError, TypeError):
            raise ReadError(f"“{text[:40]}” is not a date and time.", line) from None
