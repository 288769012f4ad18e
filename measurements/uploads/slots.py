"""A place on a sheet that a file's sample can go to, and how a sample's label suggests one."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from measurements.sheets.cells import Row
from measurements.uploads.summary import SampleSummary

NEW_ROW = "new:"  # begins the key of a slot whose row is not on the sheet yet
Name = tuple[str, ...]


def name_of(label: str) -> Name:
    """A label's words and numbers, without case, signs and leading zeros, so that its spellings compare as equal.

    >>> name_of("P200-0130") == name_of("p200 130") == ("p", "200", "130")
    True
    """
    words = re.findall(r"[^\W\d_]+|\d+", label.casefold())
    return tuple(word.lstrip("0") or "0" for word in words)


class Slot(NamedTuple):
    """A row of a sheet, or a part of one. A row without an index would be added to the sheet."""

    key: str
    label: str
    row: Row
    takes: Mapping[str, str]  # by the key of a value, the row's key for it
    names: Sequence[Name] = ()  # the labels that surely mean it
    hints: Sequence[Name] = ()  # the labels that probably mean it
    offered: Sequence[Name] = ()  # further labels for which a person may choose it
    group: int | None = None  # the one sample that it is for

    def fits(self, sample: SampleSummary) -> bool:
        """Whether it can take any of the sample's values."""
        if self.group not in (None, sample["group"]):
            return False
        return any(key in self.takes for key in sample["keys"])

    def is_offered_to(self, sample: SampleSummary) -> bool:
        """Whether the page lists it for the sample. A new row is listed only for its own label, to keep lists short."""
        if not self.key.startswith(NEW_ROW):
            return True
        return name_of(sample["label"]) in (*self.names, *self.hints, *self.offered)


class Proposal(NamedTuple):
    """Where a sample should go."""

    slot: str = ""  # the slot's key; empty to leave the sample out
    is_sure: bool = False


def propose(sample: SampleSummary, slots: Mapping[str, Slot]) -> Proposal:
    """The one slot that the sample's label names or, less surely, hints at. If there are none or several, no slot."""
    fitting = [slot for slot in slots.values() if slot.fits(sample)]
    # A standard goes only on a sheet that has a row for each bottle of the file.
    if sample["is_standard"] and not any(slot.group for slot in fitting):
        return Proposal(is_sure=True)
    name = name_of(sample["label"])
    named = [slot.key for slot in fitting if name in slot.names]
    hinted = [slot.key for slot in fitting if name in slot.hints]
    if len(named) == 1:
        return Proposal(named[0], is_sure=True)
    if len(hinted) == 1 and not named:
        return Proposal(hinted[0])
    return Proposal()
