"""Arithmetic that serves floats, GTC's uncertain numbers and numpy arrays alike."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

import GTC
import numpy as np

# A float, a GTC uncertain number or an array of draws. They share operators but no base class.
Real: TypeAlias = Any

T = TypeVar("T")


def exp(x: Real) -> Real:
    """e to the power of x, as the same kind of number as x."""
    if isinstance(x, np.ndarray):
        return np.exp(x)
    if isinstance(x, int | float):
        return math.exp(x)
    return math.e**x


def log(x: Real) -> Real:
    """The natural logarithm of an x above zero, as the same kind of number as x."""
    if isinstance(x, np.ndarray):
        return np.log(x)
    if isinstance(x, int | float):
        return math.log(x)
    return GTC.log(x)


def log10(x: Real) -> Real:
    """The logarithm to base 10 of an x above zero."""
    return log(x) / math.log(10)


def mean(values: Sequence[Real]) -> Real:
    """The arithmetic mean of one or more values. For arrays, it is taken draw by draw."""
    return sum(values) / len(values)


def known(part: T | None) -> T:
    """A part of a result that must be there. Its type allows None only for other cases, such as a rejected row."""
    assert part is not None
    return part
