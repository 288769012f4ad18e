"""A published value, how ours is computed, and the verdict on the two."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from metrology import kinds
from metrology.documents import ResultData


class Wider(NamedTuple):
    """A tolerance beyond half a unit of the last printed digit, with its reason."""

    tolerance: str
    reason: str


def for_rounded_inputs(tolerance: str) -> Wider:
    return Wider(
        tolerance,
        "The source prints its inputs rounded. Added to the half unit is the root sum of squares of the shifts that "
        "half a unit of each input's last digit makes.",
    )


class Check(NamedTuple):
    source: str
    quantity: str
    unit: str
    published: str  # with its printed digits, such as "4.70e-6"; or "yes" or "no" for a finding given in words
    compute: Callable[[], float]
    wider: Wider | None = None

    @property
    def is_finding(self) -> bool:
        return self.published in ("yes", "no")

    @property
    def value(self) -> Decimal:
        return Decimal(self.published == "yes") if self.is_finding else Decimal(self.published)

    @property
    def half_unit(self) -> Decimal:
        return Decimal(5).scaleb(int(self.value.as_tuple().exponent) - 1)

    @property
    def tolerance(self) -> Decimal:
        return Decimal(self.wider.tolerance) if self.wider else self.half_unit


class Table(NamedTuple):
    title: str
    checks: Sequence[Check]
    note: str = ""


class Misprint(NamedTuple):
    """A misprint or an inconsistency. Its `values` are shown beside ours, and are not expected to agree."""

    source: str
    fault: str
    remedy: str
    values: Sequence[Check] = ()


class Outcome(NamedTuple):
    check: Check
    ours: Decimal | None
    error: str = ""

    @property
    def holds(self) -> bool:
        return self.ours is not None and abs(self.ours - self.check.value) <= self.check.tolerance


def outcome_of(check: Check) -> Outcome:
    try:
        ours = float(check.compute())
    except Exception as error:  # whatever broke, the report must still be written, and say so
        return Outcome(check, None, f"{type(error).__name__}: {error}")
    if not math.isfinite(ours):
        return Outcome(check, None, f"The result is {ours}.")
    # Twelve digits drop the binary noise that would settle an exact half differently from one machine to the next.
    return Outcome(check, Decimal(f"{ours:.12g}"))


class Evaluated:
    """A document that several checks share. It is evaluated once, inside the first check that needs it."""

    def __init__(self, kind: str, **document: Any) -> None:
        self.result: Callable[[], ResultData] = cache(lambda: kinds.evaluate(document | {"kind": kind}))

    def at(self, *path: str | int, times: float = 1) -> Callable[[], float]:
        def compute() -> float:
            found: Any = self.result()
            for step in path:
                found = found[step]
            return float(found) * times

        return compute


def budget(*us: float, **options: Any) -> Evaluated:
    components = [{"name": f"Component {place}", "u": u} for place, u in enumerate(us, 1)]
    return Evaluated("budget", value=1, components=components, **options)
