"""A balance's replies in MT-SICS. Only `S S` is a stable weight: tares and references merely look like one."""

import re

from readers.first_release.model import Parsed, ReadError, Reading, Settings, cut_off
from readers.first_release.numbers import number_at
from readers.first_release.source import Row, Source, words

_REPLY = re.compile(r"[A-Z@][A-Z0-9]{0,5} [ABDILS+-]( .*)?|E[STL]", re.IGNORECASE)
_LEFT_OUT = {
    "D": "is not stable",
    "I": "was refused, as the balance was busy",
    "+": "is an overload",
    "-": "is an underload",
}
_UNIT = re.compile(r"[a-zµμ%]{1,4}", re.IGNORECASE)


def _fields(text: str) -> list[str]:
    return words(text.replace("−", "-"))


def read(source: Source, settings: Settings) -> Parsed | None:
    head = [" ".join(_fields(text)) for _, text in source.head()]
    replies = [text for text in head if _REPLY.fullmatch(text)]
    if 2 * len(replies) < len(head) or not any(re.match(r"(S [SDI+-]|I[0-9]+ A)", text.upper()) for text in replies):
        return None
    parsed = Parsed("mt-sics")
    for line, text in source.filled():
        row = Row(line, _fields(text))
        command, status, rest = row.at(0).upper(), row.at(1).upper(), row.cells[2:]
        if (command, status) == ("I4", "A") and rest:
            parsed.facts["serial_number"] = rest[0]
        elif command == "S" and status in _LEFT_OUT:
            parsed.warn(f"This weight {_LEFT_OUT[status]}, and is left out.", line)
        elif command == "S" and status == "S":
            if len(rest) < 2 or not _UNIT.fullmatch(rest[-1]):
                cause = "a weight has no unit"
                raise cut_off(line, cause) if source.is_open_at(line) else ReadError(f"{cause.capitalize()}.", line)
            weight = number_at(re.sub(r"^([+-]) ", r"\1", " ".join(rest[:-1])), line, "The weight")
            parsed.add(
                Reading(f"Weight {len(parsed.readings) + 1}", "weight", weight, rest[-1].lower(), None, line, line)
            )
    return parsed
