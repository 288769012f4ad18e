"""The step in which a person sees what was understood of a table, answers its questions, and corrects it."""

from collections.abc import Mapping, Sequence
from typing import Any

from readers.tables.cells import cell_of
from readers.tables.grid_columns import UNIT, column_choices, column_key
from readers.tables.grids import KEEP
from readers.tables.model import IGNORED, Answers, Choice, Reason, TableColumn, Understanding
from readers.tables.wanted import Wanted

_PREFIX = "answer."  # of the fields of parts/table_step.html
_NO_ANSWER = "[none]"  # no sheet can have this name
_HEADING_LINES_OFFERED = 12
_MAY_BE_KEPT = (Reason.SUMMARY, Reason.NOTE)


def posted_answers(posted: Mapping[str, Any]) -> dict[str, str]:
    """The answers in a form. Those about rows and columns lapse when another sheet or row of headings is chosen."""
    answers = {}
    for name in posted:
        if name.startswith(_PREFIX) and posted[name]:
            answers[name.removeprefix(_PREFIX)] = posted[name]
    lasting: list[str] = []
    for key in ("sheet", "heading_line"):
        lasting.append(key)
        if f"earlier.{key}" in answers and answers[f"earlier.{key}"] != answers.get(key, _NO_ANSWER):
            return {key: answers[key] for key in lasting if key in answers}
    return answers


def step_context(understanding: Understanding, wanted: Sequence[Wanted], answers: Answers) -> dict[str, Any]:
    """What parts/table_step.html needs."""
    choices = column_choices(wanted)
    understood = understanding.as_data()
    units = _assumed_units(understanding, wanted)
    for column, data in zip(understanding.columns, understood["columns"], strict=True):
        if not column.unit and not column.doubt and units.get(column.role):
            data["unit"] = f"taken as {units[column.role]}"
        data["field"] = _column_field(column, choices, answers)
    for row in understood["left_out"]:
        is_first_of_a_block = row["reason"] == Reason.TITLE and understanding.heading_line is None
        if row["reason"] in _MAY_BE_KEPT or is_first_of_a_block:
            row["keep_key"] = f"row.{row['line']}"
    about_columns = {column_key(column.place) for column in understanding.columns}
    questions = [question for question in understanding.questions if question.key not in about_columns]
    context = {
        "understood": understood,
        "questions": questions,
        "is_open": bool(understanding.open_questions),
        "is_plain": _is_plain(understanding) and not answers,
        "kept_lines": [key.removeprefix("row.") for key in answers if key.startswith("row.") and answers[key] == KEEP],
        "earlier": {key: answers.get(key, _NO_ANSWER) for key in ("sheet", "heading_line")},
    }
    if understanding.columns and not any(question.key == "heading_line" for question in questions):
        context["heading_field"] = _heading_field(understanding, answers)
    return context


def _assumed_units(understanding: Understanding, wanted: Sequence[Wanted]) -> dict[str, str | None]:
    """By key, the units that a column's numbers are taken to be in if it gives none."""
    if any(column.role == UNIT or cell_of(column.example).unit for column in understanding.columns):
        return {}
    # An uncertainty has the unit of its value.
    has_units = any(column.unit for column in understanding.columns)
    return {column.key: column.unit for column in wanted if not (has_units and column.part in ("u", "expanded_u"))}


def _is_plain(understanding: Understanding) -> bool:
    """Whether the table is only values, which all go in as they are. Then one line says all."""
    has_more = understanding.heading_line or understanding.left_out or understanding.questions or understanding.remarks
    return not has_more and all(column.role != IGNORED or not column.example for column in understanding.columns)


def _field(key: str, choices: Sequence[Choice], understood: str, answers: Answers) -> dict[str, Any]:
    """A list that shows what was understood. That choice posts nothing, so that it is not taken for an answer."""
    answer = answers.get(key, "")
    if not answer:
        choices = [choice._replace(value="") if choice.value == understood else choice for choice in choices]
    return {"key": key, "choices": choices, "answer": answer}


def _column_field(column: TableColumn, choices: Sequence[Choice], answers: Answers) -> dict[str, Any]:
    key = column_key(column.place)
    if column.doubt:
        return {"key": key, "choices": choices, "answer": answers.get(key, ""), "is_open": True}
    return _field(key, choices, column.role, answers)


def _heading_field(understanding: Understanding, answers: Answers) -> dict[str, Any]:
    line = understanding.heading_line or 0
    lines = sorted({line, *range(1, _HEADING_LINES_OFFERED + 1)} - {0})
    choices = [Choice("0", "None"), *(Choice(str(each), f"Line {each}") for each in lines)]
    return _field("heading_line", choices, str(line), answers)
