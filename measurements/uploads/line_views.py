"""The page of an uploaded file's own lines, with those marked that a reading came from."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from laboratory.models import Role
from laboratory.records import files
from laboratory.records.errors import Conflict
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import whole_number
from laboratory.toolkit.pages.records import record_page
from measurements.models import Upload
from measurements.uploads.first_release import lines_as_first_released
from measurements.uploads.parsing import parse_upload
from readers.formats import posted
from readers.model import ReadError
from readers.source import texts_of

_LINES_A_PAGE = 200
_TEMPLATE = "measurements/uploads/upload_lines.html"


@allow(Role.VIEWER)
def lines(request: Request, pk: int) -> HttpResponse:
    """Shows the 200 lines around `line`, and marks those from `line` to `to`. `column` names a logger's channel."""
    upload = get_object_or_404(Upload, pk=pk)
    column = request.GET.get("column", "")
    try:
        file_lines = _lines_of(upload, files.read(upload.sha256))
        values = _values_by_line(upload, column)
    except (ReadError, Conflict) as error:
        return record_page(request, upload, _TEMPLATE, {"error": str(error)})

    first_marked = min(whole_number(request.GET.get("line")) or 1, len(file_lines))
    last_marked = whole_number(request.GET.get("to")) or 0
    start = (first_marked - 1) // _LINES_A_PAGE * _LINES_A_PAGE
    end = start + _LINES_A_PAGE
    shown = enumerate(file_lines[start:end], start + 1)
    context = {
        "lines": [(number, text, values.get(number, "")) for number, text in shown],
        "marked": range(first_marked, last_marked + 1),
        "earlier": start,
    }
    if values:
        context["column"] = column
    if end < len(file_lines):
        context["later"] = end + 1
    return record_page(request, upload, _TEMPLATE, context)


def _lines_of(upload: Upload, content: bytes) -> list[str]:
    sheet = upload.summary.get("facts", {}).get("sheet", "")
    if upload.summary and "version" not in upload.summary:
        released = lines_as_first_released(content, upload.format, sheet)
        if released:
            return released
    sources = texts_of(content)
    if upload.format == "json":  # its "line" is a reading's place in the list
        return [_as_line(entry) for entry in posted.entries_of(sources[0])]
    for source in sources:
        if source.sheet == sheet:
            return list(source.lines)
    return list(sources[0].lines)


def _as_line(entry: dict[str, str]) -> str:
    return "   ".join(f"{key}: {value}" for key, value in entry.items())


def _values_by_line(upload: Upload, column: str) -> dict[int, str]:
    """What was read in one of a logger's many columns, with its unit."""
    if not column or not upload.summary:
        return {}
    readings = parse_upload(upload).parsed.readings
    return {
        reading.line: f"{reading.text or 'none'} {reading.unit}" for reading in readings if reading.sample == column
    }
