"""When each row of an uploaded table was measured."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from readers.codes import ErrorCode
from readers.dates import Clock, day_of_count, is_date, is_time_of_day, month_in, time_of_day
from readers.model import ReadError
from readers.source import FileRow
from readers.tables.meanings import DAY_COUNT, RowTexts


class RowTime(NamedTuple):
    """What a row says of its time. At most one of these is given."""

    moment: datetime | None = None
    time_of_day: str = ""  # such as 09:10:00, with no date
    month: str = ""  # such as 2001-11, with no day
    unreadable: str = ""  # what stands under a time of day, and is none


_NO_TIME = RowTime()


class RowTimes:
    """Reads the dates and times of one table. `date_order` is `dmy`, `mdy`, or empty if it is not known."""

    def __init__(self, rows: Sequence[FileRow], texts: RowTexts, date_order: str) -> None:
        self._texts = texts
        self.clock = Clock(map(self._date_and_time, rows), date_order)
        self._has_dates = texts.has("date") or any(is_date(texts.of(row, "time")) for row in rows[:20])

    def of(self, row: FileRow) -> RowTime:
        """The time of a row. Raises `ReadError` if its date is none, or could be either of two."""
        text = self._date_and_time(row)
        if self._has_dates and text:
            return self._with_date(text, row.line)
        counted = self._counted(row)
        if not text:
            return RowTime(counted) if counted else _NO_TIME
        if not is_time_of_day(text):
            return RowTime(counted, unreadable=text)
        if counted:
            return RowTime(datetime.combine(counted.date(), time_of_day(text, row.line)))
        return RowTime(time_of_day=time_of_day(text, row.line).isoformat())

    def _with_date(self, text: str, line: int) -> RowTime:
        try:
            return RowTime(self.clock.read(text, line))
        except ReadError:
            month = month_in(text)
            if month is None:
                raise
            return RowTime(month=f"{month:%Y-%m}")

    def _date_and_time(self, row: FileRow) -> str:
        date = self._texts.of(row, "date")
        time = self._texts.of(row, "time")
        if date and time and is_date(time):
            return time  # it has the date too
        return f"{date} {time}".strip()

    def _counted(self, row: FileRow) -> datetime | None:
        text = self._texts.of(row, DAY_COUNT)
        if not text:
            return None
        moment = day_of_count(text)
        if moment is None:
            raise ReadError(f"“{text[:40]}” is not Excel's count of days.", row.line, code=ErrorCode.NOT_A_DATE)
        return moment
