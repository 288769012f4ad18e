"""Departures from the laboratory's rules, which an approver accepts with a reason."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from certificates.approval.results import ReviewedResult, subject_name
from metrology.results import distinct
from metrology.studies.certified.result import CertifiedValueResult
from uncertainty.evaluations.subjects import BUDGET
from uncertainty.models import Evaluation
from uncertainty.procedures.registry import evaluator_of

# In the code of a budget's flag, such as `large-2-1`, the first number is the place of its quantity.
_QUANTITY_PLACE = re.compile(r"[0-9]+")


class Flag(NamedTuple):
    """`key` names the field for its reason. Its `facts` are kept with that reason, for programs to read."""

    key: str
    message: str
    facts: Mapping[str, Any] = MappingProxyType({})


class _RaisedFlag(NamedTuple):
    """A flag as one result has it. Those with an equal `cause` are accepted by one reason."""

    cause: Hashable
    key: str
    subject: str
    message: str


def _key_of(source: Evaluation, code: str) -> str:
    """Programs send their reasons under these keys, so the way they are made must never change."""
    if source.run_id:
        owner = f"run-{source.run_id}"
    elif source.study_id:
        owner = f"study-{source.study_id}"
    elif source.comparison_id:
        owner = f"comparison-{source.comparison_id}"
    else:
        owner = "batch"
    if source.topic:
        return f"{owner}-{source.topic.replace('.', '_')}-{code}"
    return f"{owner}-{code}"


def _subject_of(source: Evaluation, code: str) -> str:
    """What a flag is about. In a budget of several quantities, that is one of them."""
    name = subject_name(source)
    if source.topic != BUDGET:
        return name
    quantities = source.result_as(CertifiedValueResult).quantities
    place = _QUANTITY_PLACE.search(code)
    if place is None or len(quantities) == 1:
        return name
    return f"{name}, {quantities[int(place[0])].name}"


def _raised_by(source: Evaluation) -> Iterator[_RaisedFlag]:
    flags = source.result_as(ReviewedResult).flags
    if not flags:
        return
    shared_causes: Mapping[str, Hashable] = {}
    if source.run:
        shared_causes = evaluator_of(source.run).flag_causes(source)
    for place, flag in enumerate(flags):
        key = _key_of(source, flag.code)
        subject = _subject_of(source, flag.code)
        # A run has one evaluation for each of its batches, and these have the same flags.
        own_cause = (key, subject, place)
        yield _RaisedFlag(shared_causes.get(flag.code, own_cause), key, subject, flag.message)


def flags_of(evaluations: Iterable[Evaluation]) -> list[Flag]:
    """One flag for each cause, with the key that it has where it first comes.

    One instrument that was out of calibration on a day is one cause, in however many roles, runs and temperatures.
    """
    by_cause: defaultdict[Hashable, list[_RaisedFlag]] = defaultdict(list)
    for source in evaluations:
        for raised in _raised_by(source):
            by_cause[raised.cause].append(raised)
    flags = []
    for group in by_cause.values():
        first = group[0]
        subjects = distinct(raised.subject for raised in group)
        flags.append(Flag(first.key, f"{', '.join(subjects)}: {first.message}"))
    return flags
