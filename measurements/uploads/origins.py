"""Where in an instrument's file a reading came from."""

from datetime import datetime
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from measurements.harned_runs.vocabulary import SERIES
from measurements.models import Reading, Series, Upload
from measurements.series.services import hour_in_use
from measurements.uploads.placed import PlacedValue


class Origin(NamedTuple):
    """Some lines of an uploaded file."""

    upload: Upload
    first_line: int
    last_line: int
    channel: str = ""  # which of a logger's columns
    is_undone: bool = False  # whether the acceptance has been undone since

    @property
    def url(self) -> str:
        """The address of the page that shows the file, with these lines marked."""
        query: dict[str, int | str] = {"line": self.first_line, "to": self.last_line}
        if self.channel:
            query["column"] = self.channel
        return f"{reverse('upload-lines', args=[self.upload.pk])}?{urlencode(query)}#line-{self.first_line}"


def origin_of(reading: Reading, until: datetime | None = None) -> Origin | None:
    """The lines that a reading came from; None if it was typed. `until` is as for `origin_of_series`."""
    if reading.acceptance is None or reading.first_line is None or reading.last_line is None:
        return None
    if reading.quantity == SERIES:
        return origin_of_series(Series.objects.get(pk=int(reading.value)), until)
    return Origin(reading.acceptance.upload, reading.first_line, reading.last_line, is_undone=reading.is_undone)


def origin_of_series(series: Series, until: datetime | None = None) -> Origin | None:
    """The lines of the series' hour that is in use, or that was in use at `until`; None if it came from no upload."""
    # Acceptances that stand come first, and of those the latest.
    for acceptance in series.run.acceptances.select_related("upload").order_by("void_reason", "-pk"):
        for item in acceptance.placed:
            if item["path"].endswith(f".{SERIES}") and item["text"] == str(series.pk):
                lines = _lines_in_use(item, series, until)
                return Origin(
                    upload=acceptance.upload,
                    first_line=min(lines),
                    last_line=max(lines),
                    channel=item.get("channel", ""),
                    is_undone=bool(acceptance.void_reason),
                )
    return None


def _lines_in_use(item: PlacedValue, series: Series, until: datetime | None) -> list[int]:
    hour = hour_in_use(series, until)
    lines = item.get("lines", [])[hour.first_point : hour.last_point + 1]
    if not lines:
        return [item["first_line"], item["last_line"]]
    return lines
