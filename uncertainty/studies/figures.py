"""The scales and digits in which a study's figures are shown. They suit values of any size."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from laboratory.toolkit.numbers import show, show_scientific
from laboratory.toolkit.pages.values import NOTHING
from uncertainty.evaluations.scales import DisplayScale

_USUAL_SCATTER = (1e-7, 1e3)  # of a quantity without a unit, such as K₁₅ or pH
_PLAIN_VALUES = (1e-3, 1e6)
_MOST_DIGITS = 12


def scatter_scale(size: float, unit: str | None) -> DisplayScale:
    """The scale for differences of about this size."""
    if size <= 0:
        return DisplayScale(1, unit or "")
    if not unit and _USUAL_SCATTER[0] <= size < _USUAL_SCATTER[1]:
        return DisplayScale.for_size(size)
    return DisplayScale.for_quantity(size, unit)


def value_scale(values: Sequence[float], unit: str | None) -> DisplayScale:
    """The scale for the values themselves. Only very small and very large ones get a power of ten."""
    largest = max((abs(value) for value in values), default=0)
    if largest == 0 or _PLAIN_VALUES[0] <= largest < _PLAIN_VALUES[1]:
        return DisplayScale(1, unit or "")
    return DisplayScale.for_quantity(largest, unit)


class ValueFormat(NamedTuple):
    """How a column shows values: in a scale, and with enough decimals for two digits of their scatter."""

    scale: DisplayScale
    decimals: int

    @classmethod
    def of(cls, values: Sequence[float], scatter: float, unit: str | None) -> "ValueFormat":
        """
        >>> ValueFormat.of([2013.271], 0.52, "µmol/kg").text(2013.271)
        '2013.27'
        """
        scale = value_scale(values, unit)
        largest = max((abs(value) for value in values), default=0)
        smallest_shown = max(scatter, largest * 10**-_MOST_DIGITS) * scale.factor
        if smallest_shown == 0:
            return cls(scale, 0)
        return cls(scale, max(1 - math.floor(math.log10(smallest_shown)), 0))

    def text(self, value: float | None) -> str:
        if value is None:
            return NOTHING
        return show(value * self.scale.factor, self.decimals)


def with_its_scatter(value: float, scatter: float) -> str:
    """One value, to the second digit of its scatter, with its power of ten if it needs one."""
    value_format = ValueFormat.of([value], scatter, "")
    power = value_format.scale.unit.replace("×", "\u00a0×\u00a0")
    return f"{value_format.text(value)}{power}"


def in_percent(size: float, value: float | None) -> str:
    """A size as a percentage of a value; a dash if there is no value, or if it is zero."""
    if not value:
        return NOTHING
    return show_scientific(100 * size / abs(value))
