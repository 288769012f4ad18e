"""What every reader takes and gives."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from math import log10
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, TypeAlias

Question: TypeAlias = Literal["date_order", "ratio"]
MOST_BYTES = 50_000_000
MOST_READINGS = 3_000_000
TOO_LARGE = f"A file may hold at most {MOST_BYTES // 10**6} MB."
_MOST_WARNINGS = 50


class ReadError(ValueError):
    """Why a file gives no readings. With a `question`, that setting would settle it."""

    def __init__(self, message: str, line: int | None = None, question: Question | None = None) -> None:
        super().__init__(f"Line {line}: {message}" if line else message)
        self.question = question


def cut_off(line: int | None, cause: str) -> ReadError:
    return ReadError(f"The file is cut off: {cause}. Save or copy it again.", line)


def too_wide(line: int) -> ReadError:
    return ReadError("This row has more cells than there are headings. Is a decimal comma splitting them?", line)


class Settings(NamedTuple):
    """What a file may not say for itself."""

    date_order: str = ""  # dmy or mdy
    ratio: str = ""  # rt or 2rt: what a table's column "Ratio" holds
    columns: Mapping[str, str] = MappingProxyType({})  # what a table's headings stand for


class Reading(NamedTuple):
    sample: str
    quantity: str
    text: str | None  # the value with its digits; None for an overload
    unit: str
    time: datetime | None  # as the instrument's clock showed it
    line: int
    group: int  # readings of one bottle, channel or trace share it; labels can repeat
    more: Mapping[str, Any] = MappingProxyType({})
    flag: str = ""  # why it is in doubt

    @property
    def value(self) -> float | None:
        return None if self.text is None else float(self.text)

    @property
    def absorbance(self) -> float | None:
        if self.quantity == "transmittance" and self.value is not None and self.value > 0:
            return 2 - log10(self.value)
        return self.value if self.quantity == "absorbance" else None

    def as_data(self) -> dict[str, Any]:
        own = {"sample": self.sample, "quantity": self.quantity, "value": self.value, "unit": self.unit}
        place = {"time": self.time and self.time.isoformat(), "line": self.line, "group": self.group}
        return {**own, **place, **self.more, **({"flag": self.flag} if self.flag else {})}


@dataclass
class Parsed:
    format: str
    readings: list[Reading] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # of the file as a whole

    def add(self, reading: Reading) -> None:
        self.readings.append(reading)
        self.check_size()

    def check_size(self) -> None:
        if len(self.readings) > MOST_READINGS:
            raise ReadError(f"A file may hold at most {MOST_READINGS:,} readings. Split it.", self.readings[-1].line)

    def warn(self, message: str, line: int | None = None) -> None:
        if len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(f"Line {line}: {message}" if line else message)
        elif len(self.warnings) == _MOST_WARNINGS:
            self.warnings.append("There are more warnings than are listed.")

    def as_data(self) -> dict[str, Any]:
        readings = [reading.as_data() for reading in self.readings]
        return {"format": self.format, "readings": readings, "warnings": self.warnings, "facts": self.facts}


def by_group(readings: Iterable[Reading]) -> dict[int, list[Reading]]:
    groups: defaultdict[int, list[Reading]] = defaultdict(list)
    for reading in readings:
        groups[reading.group].append(reading)
    return dict(groups)
