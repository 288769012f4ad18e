"""Numbers as people type them, and as pages show them."""

from decimal import Decimal

from metrology.rounding import group_digits, round_value
from readers.numbers import parse_number, plain

__all__ = ["parse_number", "plain", "show", "show_scientific", "whole_number"]
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def whole_number(text: str | None) -> int | None:
    """From an address or a hidden field; None if it is not one that a database could hold."""
    return int(text) if text and text.isascii() and text.isdecimal() and len(text) < 10 else None


def show(number: Decimal | float | int | str, decimals: int | None = None) -> str:
    """A number for a page: a typed one with its own digits, a computed one to `decimals`."""
    if decimals is not None:
        return group_digits(round_value(float(number), decimals))
    if isinstance(number, float):
        return group_digits(plain(Decimal(f"{number:.12g}").normalize()))
    return group_digits(plain(Decimal(number)))


def show_scientific(number: float | Decimal, digits: int = 2) -> str:
    """Such as 4.7 × 10⁻⁶; plain digits where those are as short."""
    mantissa, exponent = f"{float(number):.{digits - 1}e}".split("e")
    if -3 <= int(exponent) <= 4:
        return show(float(number), max(digits - 1 - int(exponent), 0))
    return f"{group_digits(mantissa)}\u00a0×\u00a010{str(int(exponent)).translate(_SUPERSCRIPT)}"
