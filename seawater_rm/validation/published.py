"""The inputs of published examples, as documents. `data/README.md` names the source of each."""

import json
from importlib.resources import files
from typing import Any


def published_document(name: str) -> dict[str, Any]:
    """The document in `data/NAME.json`, as plain data."""
    text = (files("seawater_rm.validation") / "data" / f"{name}.json").read_text(encoding="utf-8")
    document: dict[str, Any] = json.loads(text)
    return document
