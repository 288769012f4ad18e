"""What a new row is given before anything is typed in it."""

import itertools
from collections.abc import Container

from batches.models import Batch
from measurements.sheets.cells import Cells, rows_of


def free_row_name(cells: Cells, section: str, prefix: str, first: int = 1) -> str:
    """The prefix with the lowest number, from `first`, that no row of the section has."""
    taken = {row.cells.get("name") for row in rows_of(cells, section)}
    return next(name for number in itertools.count(first) if (name := f"{prefix}{number}") not in taken)


def usual_bottles(batch: Batch, count: int, spent: Container[int] = ()) -> list[int]:
    """The numbers of as many as `count` reserved bottles that are not `spent`, evenly from the first to the last."""
    every = batch.reserve_every or 1
    numbers = [number for number in range(every, (batch.bottle_count or 0) + 1, every) if number not in spent]
    if len(numbers) <= count:
        return numbers
    return [numbers[round(step * (len(numbers) - 1) / (count - 1))] for step in range(count)]
