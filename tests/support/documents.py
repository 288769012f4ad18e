"""Changing documents, and reading their refusals."""

import copy

import pytest

from metrology.documents import DocumentError
from metrology.kinds import evaluate


def edited(document, **changes):
    """In `changes`, __ stands for a dot, and None removes a key or an entry."""
    document = copy.deepcopy(document)
    for path, value in changes.items():
        *parents, last = (int(step) if step.isdecimal() else step for step in path.split("__"))
        place = document
        for step in parents:
            place = place[step]
        if value is None:
            del place[last]
        else:
            place[last] = value
    return document


def refusal(document):
    with pytest.raises(DocumentError) as caught:
        evaluate(document)
    return str(caught.value)


def warned(result, text):
    return any(text in warning for warning in result["warnings"])


def problem_codes(document):
    """The code of each problem of a document that is refused, by its key."""
    with pytest.raises(DocumentError) as caught:
        evaluate(document)
    return {problem.key: problem.code for problem in caught.value.problems}


def warning_codes(result):
    assert [warning["message"] for warning in result["coded_warnings"]] == result["warnings"]
    return [warning["code"] for warning in result["coded_warnings"]]
