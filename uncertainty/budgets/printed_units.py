"""The unit in which a stated value is printed: its own, or that times a power of ten if it would have many zeros."""

from decimal import Decimal
from typing import NamedTuple

from laboratory.toolkit.numbers import show, superscript
from metrology.rounding import RoundedStatement, significant
from metrology.units import shifted

_PLAIN_EXPONENTS = range(-4, 7)


class PrintedUnit(NamedTuple):
    """Only the decimal sign moves, so the digits are those that were rounded once."""

    unit: str  # empty for the unit one
    exponent: int = 0

    @classmethod
    def of(cls, statement: RoundedStatement, unit: str | None) -> "PrintedUnit":
        """
        >>> tiny = RoundedStatement("0.00000004093", "0.00000000056")
        >>> printed = PrintedUnit.of(tiny, "mol/kg")
        >>> printed.digits(tiny.value), printed.digits(tiny.expanded_u), printed.text
        ('40.93', '0.56', '×10⁻⁹ mol/kg')
        """
        size = max(abs(Decimal(statement.value)), Decimal(statement.expanded_u))
        if size.adjusted() in _PLAIN_EXPONENTS:
            return cls(unit or "")
        return cls(unit or "", 3 * (size.adjusted() // 3))

    @property
    def text(self) -> str:
        if self.exponent == 0:
            return self.unit
        return f"×10{superscript(self.exponent)} {self.unit}".strip()

    def digits(self, rounded: str, *, like: str | None = None) -> str:
        """A rounded number in this unit. It ends where the two digits of the U that it is `like` end."""
        number = Decimal(rounded).scaleb(-self.exponent)
        if self.exponent > 0 and like is not None:  # a whole number does not show which of its zeros count
            last_place = Decimal(like).adjusted() - 1 - self.exponent
            number = number.quantize(Decimal(1).scaleb(last_place))
        return show(number)

    def standard_u(self, u: float) -> str:
        """An unrounded standard uncertainty in this unit, to two significant digits."""
        return significant(shifted(u, -self.exponent))


class PrintedValue(NamedTuple):
    """A stated value as a table shows it."""

    value: str
    expanded_u: str
    unit: PrintedUnit

    @classmethod
    def of(cls, statement: RoundedStatement, unit: str | None) -> "PrintedValue":
        """
        >>> PrintedValue.of(RoundedStatement("41200000", "800000"), "Bq")[:2]
        ('41.20', '0.80')
        """
        printed = PrintedUnit.of(statement, unit)
        like = statement.expanded_u
        return cls(printed.digits(statement.value, like=like), printed.digits(like, like=like), printed)
