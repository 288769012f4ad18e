"""What a new row is given before anything is typed in it."""

from collections.abc import Container

from batches.models import Batch
from measurements.sheets.cells import Cells, rows_of


def free_row_name(cells: Cells, section: str, prefix: str, first: int = 1) -> str:
    """Give the prefix with the lowest number, from `first`, that no row of the section has.

    >>> free_row_name({"solutions.0.name": "S1"}, "solutions", "S")
    'S2'
    """
    taken = {row.cells.get("name") for row in rows_of(cells, section)}
    number = first
    while f"{prefix}{number}" in taken:
        number += 1
    return f"{prefix}{number}"


def usual_bottles(batch: Batch, count: int, spent: Container[int] = ()) -> list[int]:
    """Give the numbers of up to `count` reserved bottles that are not `spent`, evenly from the first to the last."""
    interval = batch.reserve_every or 1
    last_number = batch.bottle_count or 0
    numbers = [number for number in range(interval, last_number + 1, interval) if number not in spent]
    if len(numbers) <= count:
        return numbers
    places = [round(step * (len(numbers) - 1) / (count - 1)) for step in range(count)]
    return [numbers[place] for place in places]
