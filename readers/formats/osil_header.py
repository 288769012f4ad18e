"""The OSIL logger's .hdr file: what its operator typed about a run."""

import re
from typing import NamedTuple

from readers.codes import WarningCode
from readers.model import Parsed, Reading, Settings
from readers.numbers import looks_numeric, number_at
from readers.source import FileText, key_of

_FACT_NAMES = {"runid": "run", "salinometerserialnumber": "serial_number", "analyst": "operator", "rundate": "date"}
_NOT_FILLED_IN = re.compile(r"[xX?]+")


class _HeaderField(NamedTuple):
    line: int
    text: str


def read(source: FileText, settings: Settings) -> Parsed | None:
    """The standby and zero readings at a run's start and end; None for a file of another format.

    The facts have those of `run`, `serial_number`, `operator` and `date` that were filled in.
    """
    if not any(key_of(text) == "samplerunheaderfile" for _, text in source.head()):
        return None
    parsed = Parsed("osil-header")
    fields = _fields(source)
    for key, name in _FACT_NAMES.items():
        if key in fields and fields[key].text:
            parsed.facts[name] = fields[key].text
    for when in ("start", "end"):
        standby = _reading(fields.get(f"{when}standbynumber"), "standby", when)
        zero = _reading(fields.get(f"{when}zeroreading"), "zero", when)
        if standby is None or standby.value == 0:
            message = (
                f"The standby at the {when} is blank or zero, so it and its zero reading are taken as not filled in."
            )
            parsed.warn(WarningCode.NO_STANDBY, message)
            continue
        parsed.add(standby)
        if zero is not None:
            parsed.add(zero)
    return parsed


def _fields(source: FileText) -> dict[str, _HeaderField]:
    """Each line of the form `name = value`, by the key of its name."""
    fields = {}
    for line, text in source.filled():
        name, _, value = text.partition("=")
        value = value.strip(' \t;,"')
        if _NOT_FILLED_IN.fullmatch(value):
            value = ""
        fields[key_of(name)] = _HeaderField(line, value)
    return fields


def _reading(field: _HeaderField | None, name: str, when: str) -> Reading | None:
    if field is None or not looks_numeric(field.text):
        return None
    value = number_at(field.text, field.line, name)
    return Reading("Conditions", f"{name}_{when}", value, "", None, field.line, group=1)
