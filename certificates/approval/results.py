"""What the review of a certificate reads of a stored result, whatever its kind."""

from collections import Counter
from dataclasses import dataclass, field

from metrology.documents import DocumentError
from metrology.kinds import KINDS, evaluate
from metrology.results import Notice, Result, typed
from uncertainty.models import Evaluation


@dataclass(frozen=True, kw_only=True)
class ReviewedResult(Result):
    """The fields that several kinds of result share. They are empty for a kind that lacks them."""

    flags: list[Notice] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    missing_components: list[str] = field(default_factory=list)


def subject_name(evaluation: Evaluation) -> str:
    """The name of the run, study, comparison or batch that was evaluated."""
    for record in (evaluation.run, evaluation.study, evaluation.comparison):
        if record is not None:
            return str(record)
    return str(evaluation.batch)


def _recomputed_warnings(evaluation: Evaluation) -> list[Notice]:
    """The coded warnings of a result that was stored without codes; none if today's method would not give it."""
    if evaluation.method_version != KINDS[evaluation.kind].method_version:
        return []
    try:
        return typed(ReviewedResult, evaluate(evaluation.document)).coded_warnings
    except DocumentError:
        return []


def warnings_beside_flags(evaluation: Evaluation) -> list[str]:
    """The sentences of a result's warnings, without those that are its flags."""
    result = evaluation.result_as(ReviewedResult)
    if not result.flags:
        return result.warnings
    coded_warnings = result.coded_warnings
    if not coded_warnings:
        coded_warnings = _recomputed_warnings(evaluation)
    if not coded_warnings:
        return result.warnings  # to repeat a flag is safer than to lose a warning

    # The flags come first among the warnings. A later warning may have the code of one, and is kept.
    flags_left = Counter(flag.code for flag in result.flags)
    sentences = []
    for warning in coded_warnings:
        if flags_left[warning.code]:
            flags_left[warning.code] -= 1
        else:
            sentences.append(warning.message)
    return sentences
