"""An uploaded file's own lines, with those marked that a reading came from."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from laboratory.models import Role
from laboratory.records import files
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import whole_number
from laboratory.toolkit.pages.records import record_page
from measurements.models import Upload
from measurements.uploads.acceptances import parsed_of
from readers.formats import posted
from readers.model import ReadError
from readers.source import texts_of

_LINES_A_PAGE = 200


def _lines_of(upload: Upload) -> list[str]:
    sources, sheet = texts_of(files.read(upload.sha256)), upload.summary.get("facts", {}).get("sheet")
    if upload.format == "json":  # its "line" is a reading's place in the list
        return ["   ".join(map(": ".join, entry.items())) for entry in posted.entries_of(sources[0])]
    return list(next((each for each in sources if each.sheet == sheet), sources[0]).lines)


def _read_from(upload: Upload, column: str) -> dict[int, str]:
    """By line, what was read in one column of a logger's many."""
    found = parsed_of(upload).readings if column and upload.summary else []
    return {each.line: f"{each.text or 'none'} {each.unit}" for each in found if each.sample == column}


@allow(Role.VIEWER)
def lines(request: Request, pk: int) -> HttpResponse:
    record, column = get_object_or_404(Upload, pk=pk), request.GET.get("column", "")
    try:
        text, read = _lines_of(record), _read_from(record, column)
    except ReadError as error:
        return record_page(request, record, "measurements/uploads/upload_lines.html", {"error": str(error)})
    first, last = min(whole_number(request.GET.get("line")) or 1, len(text)), whole_number(request.GET.get("to"))
    start = (first - 1) // _LINES_A_PAGE * _LINES_A_PAGE
    shown = enumerate(text[start : start + _LINES_A_PAGE], start + 1)
    context = {
        "lines": [(number, line, read.get(number, "")) for number, line in shown],
        "column": column if read else "",
        "marked": range(first, last + 1) if last else (),
        "earlier": start,
        "later": start + _LINES_A_PAGE + 1 if start + _LINES_A_PAGE < len(text) else None,
    }
    return record_page(request, record, "measurements/uploads/upload_lines.html", context)
