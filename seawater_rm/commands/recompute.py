"""`recompute`: check an evidence ZIP's hashes, and compute each of its results again."""

import io
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from laboratory import software
from metrology import tolerance
from seawater_rm.commands import CommandError
from seawater_rm.evidence.archive import Evidence, EvidenceError, Manifest, opened
from seawater_rm.evidence.recomputing import Outcome, recompute

AGREES, DIFFERS, OTHER_METHOD_DIFFERS = 0, 1, 3  # argparse takes 2
_MOST_DIFFERENCES_SHOWN = 5


def _heading(manifest: Manifest) -> Iterator[str]:
    yield f"Evidence for batch {manifest.batch}, made at {manifest.made_at} by seawater-rm {manifest.product_version}."
    used = dict.fromkeys(software.described(each.software) for each in manifest.evaluations.values())
    for versions in used:
        yield f"Stored results were computed with: {versions or 'versions that were not recorded'}."
    yield f"They are recomputed with: {software.described(software.versions())}."
    yield tolerance.STATED


def _method_note(outcome: Outcome) -> str:
    if not outcome.is_of_another_method:
        return ""
    if outcome.own_version is None:
        return " This seawater-rm does not know its kind."
    which = "an earlier" if outcome.is_of_an_earlier_method else "a later"
    return (
        f" It was computed by {which} version of the method (method_version {outcome.stored_version}); "
        f"this seawater-rm has version {outcome.own_version}."
    )


def _lines(outcome: Outcome) -> Iterator[str]:
    yield f"{outcome.name}: {'agrees' if outcome.agrees else 'DIFFERS'}.{_method_note(outcome)}"
    if outcome.refusal:
        yield f"    Its document is refused: {outcome.refusal}"
    for each in outcome.differences[:_MOST_DIFFERENCES_SHOWN]:
        yield f"    {each.path}: stored {each.stored!r:.100}, recomputed {each.recomputed!r:.100}"
    if len(outcome.differences) > _MOST_DIFFERENCES_SHOWN:
        yield f"    and {len(outcome.differences) - _MOST_DIFFERENCES_SHOWN} more"


def _conclude(outcomes: list[Outcome]) -> int:
    differing = [each for each in outcomes if not each.agrees]
    unexplained = [each for each in differing if not each.is_of_another_method]
    print(f"\nResults that agree within the tolerance: {len(outcomes) - len(differing)} of {len(outcomes)}.")
    if count := len(differing) - len(unexplained):
        print(
            f"Results that differ, and were computed by another version of their method: {count}. This seawater-rm "
            "cannot confirm them. To do so, use the release of seawater-rm that computed them."
        )
    if unexplained:
        print(f"Results that differ although the method is the same: {len(unexplained)}.")
        return DIFFERS
    return OTHER_METHOD_DIFFERS if differing else AGREES


def _check(evidence: Evidence) -> int:
    if faults := evidence.faults():
        raise EvidenceError("\n".join(["It is damaged or was altered, so nothing was recomputed.", *faults]))
    print("\n".join(_heading(evidence.manifest)))
    print(f"All {len(evidence.manifest.sha256)} files match their hashes.\n")
    outcomes = []
    for name in evidence.manifest.evaluations:
        outcomes.append(recompute(evidence, name))
        print("\n".join(_lines(outcomes[-1])))
    return _conclude(outcomes)


def run(options: Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console's code page may lack χ or ⁻⁶
    try:
        with opened(Path(options.file)) as evidence:
            return _check(evidence)
    except EvidenceError as error:
        raise CommandError(f"{options.file}: {error}") from None
