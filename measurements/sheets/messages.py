"""The problems and notes of a sheet, as the bench page's script shows them."""

from collections import defaultdict
from typing import NotRequired, TypedDict

from measurements.sheets.cells import label_of, split_path
from measurements.sheets.check import SheetCheck
from measurements.sheets.grids import slot_of


class SheetMessage(TypedDict):
    text: str
    tone: str
    path: NotRequired[str]  # the cell at fault
    url: NotRequired[str]


def messages_by_slot(check: SheetCheck, *, finishing: bool) -> dict[str, list[SheetMessage]]:
    """Give the messages for each place on the page.

    What is only still empty is an error when the operator is `finishing`, and not before.
    """
    by_slot: defaultdict[str, list[SheetMessage]] = defaultdict(list)
    empty_paths: defaultdict[str, list[str]] = defaultdict(list)
    for problem in check.problems:
        slot = slot_of(problem.key)
        key = split_path(problem.key).key
        if not key:
            tone = "error"
            if problem.missing and not finishing:
                tone = "hint"
            by_slot[slot].append(SheetMessage(text=problem.message, tone=tone))
        elif not problem.missing:
            text = f"{label_of(key)}: {problem.message}"
            by_slot[slot].append(SheetMessage(text=text, tone="error", path=problem.key))
        elif finishing:
            empty_paths[slot].append(problem.key)
    for slot, paths in empty_paths.items():
        by_slot[slot] += _still_empty(paths)
    for note in check.notes:
        by_slot[slot_of(note.path)].append(SheetMessage(text=note.text, tone=note.tone, url=note.url))
    return dict(by_slot)


def _still_empty(paths: list[str]) -> list[SheetMessage]:
    """Each cell is marked, and the first message names them all."""
    labels = ", ".join(label_of(split_path(path).key) for path in paths)
    messages = [SheetMessage(text="", tone="error", path=path) for path in paths]
    messages[0]["text"] = f"Still empty: {labels}."
    return messages
