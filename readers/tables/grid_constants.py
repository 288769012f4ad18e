"""What every row of a grid gets, although no column of the table gives it."""

import re
from collections.abc import Sequence
from itertools import islice

from readers.tables.headings import heading_of
from readers.tables.layout import FileTable
from readers.tables.model import Answers, Reason
from readers.tables.shapes import filled
from readers.tables.wanted import Wanted, named_by


def for_all_key(key: str) -> str:
    """The key under which a person gives one text for all rows."""
    return f"all.{key}"


def given_for_all(wanted: Sequence[Wanted], answers: Answers) -> dict[str, str]:
    """By the key of a column of text or dates, what a person has given for all rows."""
    texts = {column.key: answers.get(for_all_key(column.key), "").strip() for column in wanted}
    return {column.key: texts[column.key] for column in wanted if texts[column.key] and column.kind != "number"}


def named_above(table: FileTable, wanted: Sequence[Wanted]) -> dict[str, str]:
    """By its key, the laboratory or the batch that a line above the table names, as in "Laboratory: North"."""
    columns = [column for column in wanted if column.part in ("participant", "batch")]
    title_count = sum(row.reason == Reason.TITLE for row in table.left_out)
    texts = {}
    for row in islice(table.source.rows(table.delimiter), title_count):
        label, *rest = re.split(r"\s*[:\t]\s*", "\t".join(filled(row)))
        column = named_by(heading_of(label), columns)
        if column and len(rest) == 1 and rest[0] and not table.other_heading_lines:
            texts[column.key] = rest[0]
    return texts
