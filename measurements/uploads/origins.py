"""Where in an instrument's file a reading came from."""

from datetime import datetime
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from measurements.models import Reading, Series, Upload
from measurements.series.services import hour_in_use
from measurements.sheets.vocabulary import SERIES


class Origin(NamedTuple):
    upload: Upload
    first_line: int
    last_line: int
    channel: str = ""
    is_undone: bool = False

    @property
    def url(self) -> str:
        query = {"line": self.first_line, "to": self.last_line} | ({"column": self.channel} if self.channel else {})
        return f"{reverse('upload-lines', args=[self.upload.pk])}?{urlencode(query)}#line-{self.first_line}"


def origin_of_series(series: Series, until: datetime | None = None) -> Origin | None:
    """The lines of the hour that counts, or that counted at that time."""
    for acceptance in series.run.acceptances.select_related("upload").order_by("-void_reason", "pk").reverse():
        for placed in acceptance.placed:
            if placed["path"].endswith(f".{SERIES}") and placed["text"] == str(series.pk):
                hour = hour_in_use(series, until)
                lines = placed.get("lines", [])[hour.first_point : hour.last_point + 1]
                lines = lines or [placed["first_line"], placed["last_line"]]
                channel, is_undone = placed.get("channel", ""), bool(acceptance.void_reason)
                return Origin(acceptance.upload, min(lines), max(lines), channel, is_undone)
    return None


def origin_of(reading: Reading, until: datetime | None = None) -> Origin | None:
    """None for one that was typed."""
    if reading.acceptance is None or reading.first_line is None or reading.last_line is None:
        return None
    if reading.quantity == SERIES:
        return origin_of_series(Series.objects.get(pk=int(reading.value)), until)
    return Origin(reading.acceptance.upload, reading.first_line, reading.last_line, is_undone=reading.is_undone)
