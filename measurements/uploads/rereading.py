"""Whether today's reader would find other values in an upload that an earlier version read."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from typing import NamedTuple

from django.core.cache import cache

from laboratory.records import files
from laboratory.records.errors import Conflict
from measurements.models import Upload
from measurements.uploads.parsing import parse_upload, read_today
from measurements.uploads.summary import describes, is_of_this_version
from readers.files import FORMATS
from readers.model import Parsed, ReadError, Reading, by_group

_LINES_NAMED = 8


class Difference(NamedTuple):
    """How today's reading of a file differs from the earlier one."""

    sentences: list[str]
    lines: Collection[int] = ()  # those with other values


def reader_differences(upload: Upload) -> list[str]:
    """Sentences for the upload's page; none if today's reader finds what the page shows."""
    if not upload.summary or is_of_this_version(upload.summary):
        return []
    acceptances = list(upload.acceptances.all())
    # A large file takes seconds to read, and this process will always find the same in it.
    state = json.dumps([upload.sha256, upload.settings, upload.summary["samples"], bool(acceptances)])
    key = f"reader-differences-{hashlib.sha256(state.encode()).hexdigest()}"
    try:
        difference = cache.get_or_set(key, lambda: _difference(upload, is_accepted=bool(acceptances)), timeout=None)
    except Conflict as error:
        return [str(error)]
    assert difference is not None
    sentences = list(difference.sentences)
    on_a_sheet = set()
    for acceptance in acceptances:
        if not acceptance.void_reason:
            for item in acceptance.placed:
                on_a_sheet.update(item.get("lines") or range(item["first_line"], item["last_line"] + 1))
    affected = on_a_sheet.intersection(difference.lines)
    if affected:
        sentences.append(f"Values on a sheet come from {_named(affected)}. Check them against the file.")
    return sentences


def _difference(upload: Upload, *, is_accepted: bool) -> Difference:
    try:
        today = read_today(upload, files.read(upload.sha256))
    except ReadError as error:
        return Difference([f"It would not read the file as it stands. {error}"])
    if is_accepted:
        return _compared(parse_upload(upload).parsed, today)
    if describes(upload.summary, today):
        return Difference([])
    return Difference([_counts(today, upload.summary["count"])])


def _compared(earlier: Parsed, today: Parsed) -> Difference:
    with_other_values = _differing_lines(earlier, today, lambda reading: (reading.value, reading.unit))
    with_other_details = _differing_lines(earlier, today, _details) - with_other_values
    sentences = []
    if today.facts.get("sheet") != earlier.facts.get("sheet"):
        sentences.append(f"It reads the sheet “{today.facts.get('sheet')}”, and not “{earlier.facts.get('sheet')}”.")
    if with_other_values:
        sentences.append(f"It finds other values or units in {_named(with_other_values)}.")
    if with_other_details:
        sentences.append(f"It finds other labels, quantities, times or samples in {_named(with_other_details)}.")
    if not sentences:
        return Difference([])
    return Difference([_counts(today, len(earlier.readings)), *sentences], with_other_values)


def _details(reading: Reading) -> Hashable:
    return reading.sample, reading.quantity, reading.time, reading.group


def _differing_lines(earlier: Parsed, today: Parsed, part_of: Callable[[Reading], Hashable]) -> set[int]:
    """The lines whose readings differ in this part, or in their number."""
    parts: defaultdict[int, tuple[list[Hashable], list[Hashable]]] = defaultdict(lambda: ([], []))
    for side, parsed in enumerate((earlier, today)):
        for reading in parsed.readings:
            parts[reading.line][side].append(part_of(reading))
    return {line for line, (then, now) in parts.items() if then != now}


def _counts(today: Parsed, earlier_count: int) -> str:
    return (
        f"Format: {FORMATS[today.format]}. Samples: {len(by_group(today.readings)):,}. "
        f"Readings: {len(today.readings):,}, where the earlier version found {earlier_count:,}."
    )


def _named(lines: Collection[int]) -> str:
    """Some lines, for a sentence.

    >>> _named({4}), _named({4, 2}), _named(range(1, 21))
    ('line 4', 'lines 2, 4', 'lines 1, 2, 3, 4, 5, 6, 7, 8 and 12 more')
    """
    numbers = ", ".join(map(str, sorted(lines)[:_LINES_NAMED]))
    if len(lines) == 1:
        return f"line {numbers}"
    if len(lines) > _LINES_NAMED:
        return f"lines {numbers} and {len(lines) - _LINES_NAMED:,} more"
    return f"lines {numbers}"
