"""Answering a request with a file."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header


def download(content: bytes | str, filename: str, content_type: str, *, inline: bool = False) -> HttpResponse:
    """A file that the browser saves under this name or, with `inline`, shows."""
    disposition = content_disposition_header(not inline, filename) or ""
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
