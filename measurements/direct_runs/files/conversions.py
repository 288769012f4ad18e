"""How the numbers of a file's column come into the unit of a quantity."""

from decimal import Context, Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from laboratory.toolkit.numbers import plain, superscript
from metrology.units import DensityRule, density_rule, power_of_ten
from readers.tables.units import is_same_unit

_ANY_SIZE = Context(prec=1000)
_GUARD_DIGITS = 2  # beyond the file's own, so that a conversion by a density adds no rounding that matters


class Way(StrEnum):
    """What is done to a column's numbers. A person chooses between the last two."""

    SAME = auto()
    UNSTATED = auto()  # the file gives no unit
    EXACT = auto()
    DENSITY = auto()
    MISLABELLED = auto()


class Densities(NamedTuple):
    """In kg/L, at the temperature of the analysis."""

    of_batch: Decimal
    of_reference: Decimal


class Conversion(NamedTuple):
    """From the file's `unit` to the quantity's. It has `densities` only if its way is by a density."""

    way: Way
    unit: str
    to_unit: str
    densities: Densities | None = None

    def of(self, text: str, *, is_reference: bool) -> str:
        """Give a number of the file in the quantity's unit. An exact conversion keeps its digits."""
        number = Decimal(text)
        if self.way == Way.EXACT:
            return plain(number.scaleb(_exponent(self.unit, self.to_unit) or 0))
        rule = rule_by_density(self.unit, self.to_unit)
        if self.densities is None or rule is None:
            return text
        density = self.densities.of_reference if is_reference else self.densities.of_batch
        number = number.scaleb(rule.exponent)
        last_place = Decimal(1).scaleb(int(number.as_tuple().exponent) - _GUARD_DIGITS)
        return plain((number * density**rule.power).quantize(last_place, context=_ANY_SIZE))

    @property
    def sentence(self) -> str:
        """What is done, for a person. It is empty if the file has the quantity's unit."""
        to_unit = self.to_unit or "the unit one"
        if self.way == Way.UNSTATED:
            return f"The file gives no unit, and its numbers are taken to be in {to_unit}."
        if self.way == Way.MISLABELLED:
            return f"The file’s unit {self.unit} was stated to be wrong, and its numbers to be in {to_unit}."
        if self.way == Way.EXACT:
            power = superscript(_exponent(self.unit, self.to_unit) or 0)
            return f"Converted exactly from {self.unit} to {to_unit}, by the factor 10{power}."
        if self.densities is None:
            return ""
        sentence = f"Converted from {self.unit} to {to_unit} with the density {plain(self.densities.of_batch)} kg/L"
        if self.densities.of_reference != self.densities.of_batch:
            sentence += f", and {plain(self.densities.of_reference)} kg/L for the reference"
        return f"{sentence}."


def _with_stroke(unit: str) -> str:
    """A heading such as dic_umol_kg has an underscore for the stroke."""
    return unit.replace("_", "/")


def _exponent(unit: str, to_unit: str) -> int | None:
    return power_of_ten(_with_stroke(unit), to_unit)


def rule_by_density(unit: str, to_unit: str) -> DensityRule | None:
    """Give how a density would convert a file's unit, or None if none would."""
    return density_rule(_with_stroke(unit), to_unit)


def certain_conversion(unit: str, to_unit: str) -> Conversion | None:
    """Give the conversion that needs nobody's word, or None if a person must be asked.

    >>> certain_conversion("mS/cm", "S/m").of("50.699", is_reference=False), certain_conversion("µmol/L", "µmol/kg")
    ('5.0699', None)
    """
    if is_same_unit(unit, to_unit) or _exponent(unit, to_unit) == 0:
        return Conversion(Way.SAME, unit, to_unit)
    if not unit:
        return Conversion(Way.UNSTATED, unit, to_unit)
    if _exponent(unit, to_unit) is None:
        return None
    return Conversion(Way.EXACT, unit, to_unit)
