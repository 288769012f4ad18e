"""A balance's replies in MT-SICS. Only `S S` is a stable weight: tares and references merely look like one."""

import re

from readers.codes import ErrorCode, WarningCode
from readers.model import Parsed, ReadError, Reading, Settings, cut_off
from readers.numbers import number_at
from readers.source import FileRow, FileText, words

_REPLY = re.compile(r"[A-Z@][A-Z0-9]{0,5} [ABDILS+-]( .*)?|E[STL]", re.IGNORECASE)
_WEIGHT_OR_IDENTITY = re.compile(r"S [SDI+-]|I[0-9]+ A")
_UNIT = re.compile(r"[a-zµμ%]{1,4}", re.IGNORECASE)
_WHY_LEFT_OUT = {
    "D": "is not stable",
    "I": "was refused, as the balance was busy",
    "+": "is an overload",
    "-": "is an underload",
}


def read(source: FileText, settings: Settings) -> Parsed | None:
    """A reading for each stable weight, in the balance's unit; None for a file of another format.

    The facts have the balance's `serial_number`, if it was asked for it.
    """
    if not _is_mt_sics(source):
        return None
    parsed = Parsed("mt-sics")
    for line, text in source.filled():
        row = FileRow(line, _fields(text))
        command = row.at(0).upper()
        status = row.at(1).upper()
        parameters = row.cells[2:]
        if command == "I4" and status == "A" and parameters:
            parsed.facts["serial_number"] = parameters[0]
        elif command == "S" and status in _WHY_LEFT_OUT:
            parsed.warn(WarningCode.WEIGHT_LEFT_OUT, f"This weight {_WHY_LEFT_OUT[status]}, and is left out.", line)
        elif command == "S" and status == "S":
            weight, unit = _weight_and_unit(source, line, parameters)
            sample = f"Weight {len(parsed.readings) + 1}"
            parsed.add(Reading(sample, "weight", weight, unit, None, line, group=line))
    return parsed


def _fields(text: str) -> list[str]:
    return words(text.replace("−", "-"))


def _is_mt_sics(source: FileText) -> bool:
    """Whether at least half of the first lines are replies, and one gives a weight or the balance's identity."""
    lines = [" ".join(_fields(text)) for _, text in source.head()]
    replies = [text for text in lines if _REPLY.fullmatch(text)]
    return 2 * len(replies) >= len(lines) and any(_WEIGHT_OR_IDENTITY.match(reply.upper()) for reply in replies)


def _weight_and_unit(source: FileText, line: int, parameters: list[str]) -> tuple[str, str]:
    if len(parameters) < 2 or not _UNIT.fullmatch(parameters[-1]):
        if source.is_open_at(line):
            raise cut_off(line, "a weight has no unit")
        raise ReadError("A weight has no unit.", line, code=ErrorCode.MALFORMED_ROW)
    *number_parts, unit = parameters
    number = re.sub(r"^([+-]) ", r"\1", " ".join(number_parts))  # the sign may stand apart
    return number_at(number, line, "The weight"), unit.lower()
