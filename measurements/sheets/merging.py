"""Bringing together two people's edits of one sheet."""

from typing import NamedTuple

from measurements.sheets.cells import Cells
from measurements.sheets.grids import name_of


class Clash(NamedTuple):
    """A cell that both people changed, each to another text. An emptied cell has empty text."""

    name: str
    mine: str
    theirs: str


def merge(base: Cells, mine: Cells, theirs: Cells) -> tuple[Cells, list[Clash]]:
    """Give their sheet with my changes since `base`, and the cells that we both changed. There, my text is kept."""
    changed_paths = [path for path in base | mine if mine.get(path) != base.get(path)]
    merged = dict(theirs)
    for path in changed_paths:
        merged[path] = mine.get(path, "")
    merged = {path: text for path, text in merged.items() if text}

    clashes = []
    for path in changed_paths:
        if theirs.get(path) not in (base.get(path), mine.get(path)):
            clashes.append(Clash(name_of(path, base | merged), mine.get(path, ""), theirs.get(path, "")))
    return merged, clashes
