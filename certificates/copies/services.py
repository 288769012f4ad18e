"""Freezing what a document prints."""

from typing import Any

from certificates.models import PrintedCopy
from laboratory.models import Record
from laboratory.records import writing
from metrology import json_text


def keep_copy(record: Record, content: dict[str, Any]) -> PrintedCopy:
    """Store what a record's document prints, never to change. Call it inside the write that issues the record.

    `content` must have a `producer`, whose logo is then kept too.
    """
    text = json_text.dumps(content)
    copy = PrintedCopy(
        record_type=record._meta.label_lower,
        record_id=record.pk,
        content_text=text,
        content_sha256=json_text.sha256(text),
        logo_sha256=content["producer"].get("logo_sha256", ""),
    )
    return writing.create(None, copy, action="stored")
