"""Which bottles a homogeneity study opens, and in what order it measures them."""

import random
from collections.abc import Collection, Sequence
from itertools import pairwise

from metrology.documents import DocumentError, Problem


def _pick(generator: random.Random, count: int) -> int:
    # Only random() is promised to give the same numbers for a seed in every version of Python.
    return int(generator.random() * count)


def stratified_sample(bottle_count: int, size: int, seed: int, opened: Collection[int] = ()) -> list[int]:
    """One bottle at random from each of `size` equal stretches of the filling order, leaving out the `opened`.

    Bottles are numbered from 1. The same seed gives the same bottles.

    >>> stratified_sample(100, size=4, seed=1)
    [4, 47, 70, 82]
    """
    numbers = [number for number in range(1, bottle_count + 1) if number not in opened]
    if size > len(numbers):
        message = f"The batch has only {len(numbers)} unopened bottles."
        raise DocumentError(Problem(("sample_size",), message, code="too-few-bottles"))
    generator = random.Random(seed)
    edges = [len(numbers) * step // size for step in range(size + 1)]
    return [numbers[low + _pick(generator, high - low)] for low, high in pairwise(edges)]


def measuring_order(numbers: Sequence[int], replicates: int, seed: int) -> list[int]:
    """Every bottle once in each round, shuffled anew, so that an instrument's drift cannot pass for a filling trend."""
    generator = random.Random(seed + 1)
    order = []
    for _ in range(replicates):
        remaining = list(numbers)
        while remaining:
            order.append(remaining.pop(_pick(generator, len(remaining))))
    return order
