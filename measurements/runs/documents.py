"""What all code shares that turns records into a frozen document."""

from decimal import Decimal
from typing import Any, TypeAlias

Document: TypeAlias = dict[str, Any]


class NoDocumentYet(Exception):
    """The records give no document yet. The message, if there is one, says what they lack."""


def without_empty(document: Document) -> Document:
    """Give the document without the keys that are None or empty text, and with each Decimal as a float."""
    kept: Document = {}
    for key, value in document.items():
        if isinstance(value, Decimal):
            kept[key] = float(value)
        elif value not in (None, ""):
            kept[key] = value
    return kept
