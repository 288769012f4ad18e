"""Reading an upload's stored file. A large one takes seconds, so a request or job does it once, and passes it on."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from laboratory.records import files
from measurements.models import Upload
from measurements.uploads.columns import HEADINGS
from readers.files import read
from readers.model import Parsed, Settings


class ParsedUpload(NamedTuple):
    """An upload's bytes, and what was read from them."""

    content: bytes
    read_with: Mapping[str, Any]  # the upload's settings at that time
    parsed: Parsed


def reader_settings(stored: Mapping[str, Any]) -> Settings:
    """An upload's or an instrument's settings, as the readers take them. The sheets' own headings are always known."""
    return Settings(
        date_order=stored.get("date_order", ""),
        ratio=stored.get("ratio", ""),
        spectrum=stored.get("spectrum", ""),
        columns=HEADINGS | stored.get("columns", {}),
    )


def parse_upload(upload: Upload) -> ParsedUpload:
    """Read the stored file with the upload's settings. Raises `ReadError` if it cannot be read."""
    content = files.read(upload.sha256)
    return ParsedUpload(content, upload.settings, read(content, reader_settings(upload.settings)))
