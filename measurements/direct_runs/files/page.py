"""The part of an upload's page, and of its API, on which it is matched to a direct run."""

from collections.abc import Mapping
from typing import Any

from laboratory.toolkit.numbers import whole_number
from measurements.direct_runs.files.columns import FileAnswers
from measurements.direct_runs.files.conversions import Way
from measurements.direct_runs.files.matching import FileMatching
from measurements.direct_runs.vocabulary import ANALYSES
from measurements.sheets.cells import used_rows
from measurements.sheets.stored import current_cells
from metrology.results import distinct


def _under(prefix: str, posted: Mapping[str, Any]) -> dict[str, str]:
    return {name.removeprefix(prefix): text for name, text in posted.items() if name.startswith(prefix)}


def posted_answers(posted: Mapping[str, Any]) -> FileAnswers:
    """Give what the page's form says about the columns. It posts each column's name beside its choice."""
    names = _under("column-name.", posted)
    return FileAnswers(
        columns={names[place]: key for place, key in _under("column.", posted).items() if place in names},
        units=_under("units.", posted),
        density=posted.get("density_kg_l", "").strip(),
        reference_density=posted.get("reference_density_kg_l", "").strip(),
    )


def posted_matches(posted: Mapping[str, Any]) -> dict[int, str]:
    """Give what the page's form says that each sample is, by its group."""
    return {int(group): text for group, text in _under("matches.", posted).items() if whole_number(group) is not None}


def matching_context(matching: FileMatching, errors: Mapping[str, list[str]]) -> dict[str, Any]:
    """Give what measurements/direct_runs/file_matching.html needs. `errors` are by field."""
    chosen = matching.proposed_matches() if matching.matches is None else matching.matches
    samples = [
        {
            "sample": sample,
            "proposal": matching.proposals[sample.group],
            "chosen": chosen.get(sample.group, ""),
            "errors": errors.get(f"matches.{sample.group}", ()),
        }
        for sample in matching.samples
    ]
    columns = []
    names = set()
    for column in matching.columns:
        # A name that comes in several units is chosen once.
        is_first = column.name not in names
        names.add(column.name)
        columns.append({"column": column, "is_first": is_first, "errors": errors.get(f"columns.{column.name}", ())})
    questions = [
        {
            "question": question,
            "names": [column.name for column in matching.columns if column.question == question],
            "answer": matching.answers.units.get(question.key, ""),
            "errors": errors.get(f"units.{question.key}", ()),
        }
        for question in matching.unit_questions
    ]
    return {
        "file_matching": matching,
        "file_samples": samples,
        "file_columns": columns,
        "unit_questions": questions,
        "asks_density": any(Way.DENSITY in question.choices for question in matching.unit_questions),
        "density_errors": [*errors.get("density_kg_l", ()), *errors.get("reference_density_kg_l", ())],
        "left_out_count": sum(not sample["chosen"] for sample in samples),
        "has_results": bool(used_rows(current_cells(matching.run), ANALYSES)),
    }


def refusals(errors: Mapping[str, list[str]]) -> list[str]:
    """Give each different error once, for the top of the page. The fields that they are about may be far below."""
    return distinct(text for of_field in errors.values() for text in of_field)


def matching_data(matching: FileMatching) -> dict[str, Any]:
    """Give what the API answers: the samples and the columns as they are proposed, and the questions about units."""
    proposed = matching.proposed_matches()
    samples = [
        {
            "group": sample.group,
            "label": sample.label,
            "line": sample.line,
            "count": len(sample.readings),
            "flags": sample.flags,
            "proposed": proposed[sample.group],
            "remark": matching.proposals[sample.group].remark,
        }
        for sample in matching.samples
    ]
    columns = []
    for column in matching.columns:
        quantity_key = column.quantity.key if column.quantity else ""
        columns.append({**column.as_kept(), "quantity": quantity_key})
    return {
        "samples": samples,
        "places": {text: text for text in proposed.values() if text},
        "columns": columns,
        "unit_questions": {question.key: question.choices for question in matching.unit_questions},
    }
