"""Bottle numbers as people write them: “1-120, 135”."""

import re
from collections.abc import Iterable
from itertools import groupby

from django.core.exceptions import ValidationError

_RANGE = re.compile(r"([0-9]{1,9})(?:\s*(?:[-‐‑–—−]|\.\.|to)\s*([0-9]{1,9}))?")


def numbers_in(text: str, last: int = 10**9) -> list[int]:
    """In rising order. Only commas, semicolons and lines part them, since “1 200” could be one number or two."""
    found: set[int] = set()
    for part in filter(None, map(str.strip, re.split(r"[,;\n]", text))):
        if not (match := _RANGE.fullmatch(part)):
            raise ValidationError({"bottles": f"“{part}” is not a number or a range. Write them as 1-120, 135."})
        first, final = int(match[1]), int(match[2] or match[1])
        if final < first:
            raise ValidationError({"bottles": f"“{part}” runs backwards."})
        if first < 1 or final > last:
            raise ValidationError({"bottles": f"“{part}” is outside the batch, whose bottles are 1 to {last}."})
        if twice := found.intersection(range(first, final + 1)):
            raise ValidationError({"bottles": f"Named twice: {brief(twice)}."})
        found.update(range(first, final + 1))
    if not found:
        raise ValidationError({"bottles": "Name the bottles, as in 1-120, 135."})
    return sorted(found)


def spans(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and the last of each unbroken stretch."""
    stretches = (list(each) for _, each in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]))
    return [(each[0][1], each[-1][1]) for each in stretches]


def written(numbers: Iterable[int]) -> str:
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in spans(numbers))


def brief(numbers: Iterable[int], most: int = 12) -> str:
    parts = written(numbers).split(", ")
    return ", ".join(parts[:most]) + " and more" * (len(parts) > most)
