"""The columns of a table that the laboratory's own quantities name. A reader cannot know these."""

from collections.abc import Mapping

from batches.materials.registry import MATERIALS
from measurements.direct_runs.files.columns import quantity_called
from readers.source import key_of
from readers.tables.meanings import MEASURED, names_for_answers
from readers.tables.model import IGNORED, Reason, Understanding


def answers_by_definitions(table: Understanding | None, answered: Mapping[str, str]) -> dict[str, str]:
    """As further settings, the meaning of each doubted or left-out column whose heading is a defined quantity's."""
    if table is None:
        return {}
    names = names_for_answers([column.heading for column in table.columns])
    answers = {}
    for column, name in zip(table.columns, names, strict=True):
        is_left_out = column.role == IGNORED and column.reason not in (Reason.EMPTY, Reason.COUNTER)
        if key_of(name) in answered or not (column.doubt or is_left_out):
            continue
        if any(quantity_called(column.heading, material.defined_quantities) for material in MATERIALS.values()):
            answers[key_of(name)] = MEASURED
    return answers
