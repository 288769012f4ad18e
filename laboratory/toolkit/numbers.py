"""Numbers as people type them, and as pages show them."""

from decimal import Decimal

from metrology.rounding import group_digits, round_value
from readers.numbers import parse_number, plain

__all__ = ["parse_number", "plain", "show", "show_scientific", "superscript", "whole_number"]
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def whole_number(text: str | None) -> int | None:
    """The whole number in an address or a hidden field; None unless it is one to nine digits."""
    if text and text.isascii() and text.isdecimal() and len(text) < 10:
        return int(text)
    return None


def show(number: Decimal | float | int | str, decimals: int | None = None) -> str:
    """A number for a page: a typed one with its own digits, a computed one to `decimals`."""
    if decimals is not None:
        return group_digits(round_value(float(number), decimals))
    if isinstance(number, float):
        return group_digits(plain(Decimal(f"{number:.12g}").normalize()))
    return group_digits(plain(Decimal(number)))


def show_scientific(number: float | Decimal, digits: int = 2) -> str:
    """A number to so many significant digits, such as 4.7 × 10⁻⁶; in plain digits where those are as short."""
    mantissa, exponent_text = f"{float(number):.{digits - 1}e}".split("e")
    exponent = int(exponent_text)
    if -3 <= exponent <= 4:
        decimals = max(digits - 1 - exponent, 0)
        return show(float(number), decimals)
    return f"{group_digits(mantissa)}\u00a0×\u00a010{superscript(exponent)}"


def superscript(exponent: int) -> str:
    return str(exponent).translate(_SUPERSCRIPT)
