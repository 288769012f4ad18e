"""From a row's text to a part of a document."""

import re
from typing import Any, Generic, NamedTuple, TypeVar

from laboratory.toolkit.numbers import parse_number
from measurements.sheets.cells import Row, is_number, nest, split_key
from measurements.sheets.vocabulary import AIR, READINGS
from metrology.documents import DocumentError, Part, Problem, parse

P = TypeVar("P", bound=Part)
_NOT_IN_DOCUMENTS = ("target_g_kg", "batch")
_STANDBY_DISPLAY = re.compile(r"[0-9]+\s*\+\s*([0-9]+)")


def document_part(row: Row) -> dict[str, Any]:
    """A row whose cells all parse, as a document has it."""
    values = {
        key: float(parse_number(text)) if is_number(key) else int(parse_number(text)) if key == "number" else text
        for key, text in row.cells.items()
        if key not in _NOT_IN_DOCUMENTS
    }
    part = nest(values)
    if READINGS in part:
        part[READINGS] = [reading for reading in part[READINGS] if reading is not None]
    return part


class Parsed(NamedTuple, Generic[P]):
    """As much of a row as is usable. `row` holds only the cells that went into `part`."""

    row: Row
    part: P | None
    problems: list[Problem]


def at_cells(row: Row, problem: Problem) -> list[Problem]:
    """A problem within a row's document part, moved to the cell or cells that it is about."""
    path = [str(step) for step in problem.path if step != "value"]
    if path[:1] == [READINGS]:
        places = row.replicates or [0]
        path[1:2] = [str(places[int(path[1]) if path[1:] else 0])]
    keys = list(AIR) if path == ["air"] else [".".join(path)]
    return [Problem((row.path, key), problem.message, problem.missing) for key in keys]


def _cell_fault(row: Row, key: str) -> str | None:
    text = row.cells[key]
    if key.endswith(".rejected"):
        return None if key.removesuffix(".rejected") in row.cells else "There is no reading here to reject."
    if not (is_number(key) or key == "number"):
        return None
    if key.startswith("standby") and (shown := _STANDBY_DISPLAY.fullmatch(text)):
        return f"Enter only the number after the plus sign, {shown[1]}."
    try:
        number = parse_number(text)
    except ValueError as error:
        return str(error)
    return "A bottle's number is a whole number." if key == "number" and number != int(number) else None


def parse_row(shape: type[P], row: Row) -> Parsed[P]:
    """Set aside each cell that is wrong, so that the others can still be checked and used."""
    problems = [Problem((row.path, key), fault) for key in row.cells if (fault := _cell_fault(row, key))]
    while True:
        row = _without(row, [str(problem.path[1]) for problem in problems])
        try:
            return Parsed(row, parse(shape, document_part(row)), problems)
        except DocumentError as error:
            found = [moved for problem in error.problems for moved in at_cells(row, problem)]
        if all(problem in problems for problem in found):
            return Parsed(row, None, problems)
        problems += found


def _without(row: Row, keys: list[str]) -> Row:
    # Air, a blank and the like are usable only whole, and a reading takes its rejection with it.
    wholes = [key if split_key(key)[1] is not None else key.rpartition(".")[0] or key for key in keys]
    kept = {
        key: text for key, text in row.cells.items() if not any(f"{key}.".startswith(f"{whole}.") for whole in wholes)
    }
    return Row(row.section, row.index, kept)
