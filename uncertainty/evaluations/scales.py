"""The power of ten in which a table or a plot shows small differences."""

from typing import NamedTuple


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

    @property
    def unit_in_brackets(self) -> str:
        """Empty if numbers are shown as they are."""
        if self.unit:
            return f"({self.unit})"
        return ""

    def title(self, text: str) -> str:
        """The title of an axis, with the unit."""
        return f"{text} {self.unit_in_brackets}".strip()
