"""What the readers of carbon and nutrient analysers share. A row of their files is one analysis of one sample."""

import re
from collections import defaultdict
from enum import StrEnum, auto

from readers.codes import FlagCode, WarningCode
from readers.model import Parsed, Reading

_MICROMOLES = re.compile(r"^(?:[uµμ\ufffd?]|Âµ)mol(?=/)", re.IGNORECASE)


class Role(StrEnum):
    """What an analysis was made for, by the file's cup type or run type. A reading has it as `more["role"]`."""

    SAMPLE = auto()  # operators often run a reference material, or junk, as a sample too
    REFERENCE = auto()
    CALIBRANT = auto()
    DRIFT = auto()
    BASELINE = auto()
    OTHER = auto()  # a primer, a wash, or a check of carry-over


class Bottles:
    """Numbers the bottles of a file. Successive analyses of one sample are replicates, and share a number.

    >>> bottles = Bottles()
    >>> [bottles.number_of(label) for label in ("CRM", "CRM", "A", "CRM", "", "")]
    [1, 1, 2, 3, 4, 5]
    """

    def __init__(self) -> None:
        self._count = 0
        self._last: tuple[str, ...] = ()

    def number_of(self, label: str, *details: str) -> int:
        """The `group` of the next analysis. `details` tell apart two samples that have the same label."""
        sample = (label, *details)
        if not label or sample != self._last:
            self._count += 1
        self._last = sample
        return self._count


def with_micro_sign(unit: str) -> str:
    """The unit with µmol in one spelling. The µ is often replaced when a file is saved again.

    >>> with_micro_sign("umol/L"), with_micro_sign("?mol/kg"), with_micro_sign("mmol/L")
    ('µmol/L', 'µmol/kg', 'mmol/L')
    """
    return _MICROMOLES.sub("µmol", unit)


def without_result(reading: Reading) -> Reading:
    """The reading with no value, and marked as an analysis that failed or was not made."""
    return reading._replace(text=None).flagged(FlagCode.NO_RESULT, "No result")


def warn_of_missing_results(parsed: Parsed) -> None:
    """Add one warning for each quantity that some analyses have no result for."""
    lines_by_quantity = defaultdict(list)
    for reading in parsed.readings:
        if reading.flag_code == FlagCode.NO_RESULT:
            lines_by_quantity[reading.quantity].append(reading.line)
    for quantity, lines in lines_by_quantity.items():
        if len(lines) == 1:
            message = f"This analysis has no result for {quantity}."
        else:
            message = f"{len(lines)} analyses have no result for {quantity}, the first of them here."
        parsed.warn(WarningCode.NO_RESULT, message, lines[0])
