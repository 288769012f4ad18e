"""A comparison's result as a coded report shows it, with codes in place of the participants' names."""

from collections.abc import Mapping
from dataclasses import replace

from metrology.comparison.result import ComparisonResult, JudgedResult, MethodEstimate, NoEstimate

_FLAGS_WITHOUT_NAMES = ("inconsistent", "minority", "drift", "link-inconsistent", "assigned-u")
_WITHHELD = "Not given in a coded report"


def coded(result: ComparisonResult, codes: Mapping[str, str]) -> ComparisonResult:
    """The result without names, and without the free text and details by which a participant might be recognised.

    `codes` gives the code for each participant's name.
    """
    steps = []
    for step in result.steps:
        if step.dropped is not None:
            step = replace(step, dropped=codes[step.dropped])
        steps.append(step)
    link = result.link
    if link:
        link = replace(link, labs=[])  # their earlier degrees of equivalence may be published under their names
    correlations = [replace(pair, labs=_coded_names(pair.labs, codes)) for pair in result.correlations]
    return replace(
        result,
        results=[_coded_entry(entry, codes[entry.lab]) for entry in result.results],
        steps=steps,
        subsets=[replace(subset, left_out=_coded_names(subset.left_out, codes)) for subset in result.subsets],
        methods=[_coded_estimate(estimate, codes) for estimate in result.methods],
        more_methods=[_coded_estimate(estimate, codes) for estimate in result.more_methods],
        correlations=sorted(correlations, key=lambda pair: pair.labs),
        link=link,
        flags=[flag for flag in result.flags if flag.code in _FLAGS_WITHOUT_NAMES],
        coded_warnings=[warning for warning in result.coded_warnings if warning.code in _FLAGS_WITHOUT_NAMES],
    )


def _coded_names(names: list[str], codes: Mapping[str, str]) -> list[str]:
    """Sorted, so that the order says nothing about who is who."""
    return sorted(codes[name] for name in names)


def _coded_estimate(estimate: MethodEstimate | NoEstimate, codes: Mapping[str, str]) -> MethodEstimate | NoEstimate:
    if isinstance(estimate, NoEstimate):
        return estimate
    return replace(estimate, unsupported=_coded_names(estimate.unsupported, codes))


def _coded_entry(entry: JudgedResult, code: str) -> JudgedResult:
    return replace(
        entry,
        lab=code,
        excluded=_withheld(entry.excluded),
        revision_reason=_withheld(entry.revision_reason),
        traceability=None,
        budget_percent={},
        measurements=[replace(measurement, bottle=None) for measurement in entry.measurements],
    )


def _withheld(reason: str | None) -> str | None:
    if reason:
        return _WITHHELD
    return reason
