"""The power of ten in which a table or a plot shows small differences."""

import math
from typing import NamedTuple

from laboratory.toolkit.numbers import superscript


class DisplayScale(NamedTuple):
    """A number is multiplied by `factor`, and is then in `unit`."""

    factor: float
    unit: str

    @classmethod
    def for_size(cls, size: float) -> "DisplayScale":
        """The scale in which numbers of about this size read best.

        >>> DisplayScale.for_size(0.002)
        DisplayScale(factor=1000.0, unit='×10⁻³')
        """
        if size < 1e-4:
            return cls(1e6, "×10⁻⁶")
        if size < 0.1:
            return cls(1e3, "×10⁻³")
        return cls(1, "")

    @classmethod
    def for_quantity(cls, size: float, unit: str | None) -> "DisplayScale":
        """The same for numbers of any size that are in a unit. They are shown between 0.1 and 100.

        >>> DisplayScale.for_quantity(4e-8, "mol/kg").unit, DisplayScale.for_quantity(25, "mg/kg").unit
        ('×10⁻⁹ mol/kg', 'mg/kg')
        """
        exponent = 3 * math.floor((math.log10(size) + 1) / 3)
        if exponent == 0:
            return cls(1, unit or "")
        return cls(10.0**-exponent, f"×10{superscript(exponent)} {unit or ''}".strip())

    @property
    def unit_in_brackets(self) -> str:
        """Empty if numbers are shown as they are."""
        if self.unit:
            return f"({self.unit})"
        return ""

    def title(self, text: str) -> str:
        """The title of an axis, with the unit."""
        return f"{text} {self.unit_in_brackets}".strip()
