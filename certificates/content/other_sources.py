"""Where a certified value's uncertainty is not based on the laboratory's own records of the batch."""

from collections.abc import Iterator

from batches.models import Batch
from metrology.harned.cell import USES as HARNED_USES
from uncertainty.models import Evaluation, StabilityStudy, Study

_HARNED_INPUTS = {"depth_m": "Depth of the hydrogen outlet", "density_kg_m3": "Density of the cell’s solution"}
_PUBLISHED_FLOORS = (
    "Where a calibration’s KCl line or its containers scattered less than in Bacon et al. (2007), the figures "
    "published there were used instead."
)
_ORIGINS = {
    Batch.Origin.OWN: "other batches of the producer",
    Batch.Origin.PAST: "past batches, which were entered as results only",
    Batch.Origin.BOUGHT: "standards bought from another producer",
}


def _harned_defaults(evaluation: Evaluation) -> Iterator[str]:
    """Its result lists the instruments of its last step only, and each step can have its own."""
    document = evaluation.document
    for step in document.get("steps", {}).values():
        instruments = step.get("instruments", {})
        for role, use in HARNED_USES.items():
            if not instruments.get(role, {}).get("u"):
                yield use.label
        for key, name in _HARNED_INPUTS.items():
            given = step.get(key, document[key])
            if not isinstance(given, dict) or given.get("u") is None:
                yield name


def _defaults(evaluation: Evaluation) -> Iterator[str]:
    for figure in evaluation.result.get("figures", ()):
        if figure["is_default"]:
            yield figure["name"]
    if evaluation.kind == Evaluation.Kind.HARNED_CELL:
        yield from _harned_defaults(evaluation)


def _used_published_floor(evaluation: Evaluation) -> bool:
    if evaluation.kind != Evaluation.Kind.SSW_CALIBRATION:
        return False
    # The published budget has nothing that the propagated one lacks, so only its floors can make it the larger.
    return bool(evaluation.result["u_published"] > evaluation.result["u_propagated"])


def _characterisation_notes(evaluation: Evaluation) -> Iterator[str]:
    if evaluation.kind == Evaluation.Kind.ASSIGNED_VALUE:  # its uncertainty is the participants'
        return
    lineage = evaluation.lineage()
    names = dict.fromkeys(name for source in lineage for name in _defaults(source))
    if names:
        yield (
            "In at least one run, the producer recorded no standard uncertainty of its own for these inputs, and the "
            f"method’s default was used: {'; '.join(names)}."
        )
    if any(_used_published_floor(source) for source in lineage):
        yield _PUBLISHED_FLOORS


def _study_note(study: Study, batch: Batch) -> str | None:
    opening = f"The uncertainty for {study.role} is based on"
    if isinstance(study, StabilityStudy) and study.is_entered:
        return f"{opening} a study that was done elsewhere, “{study}”. Its source: {study.source.rstrip('.')}."
    others = list(study.batches.exclude(pk=batch.pk).order_by("code"))
    if not others:
        return None
    groups = ["this batch"] if study.batches.contains(batch) else []
    for origin, words in _ORIGINS.items():
        codes = [other.code for other in others if other.origin == origin]
        if codes:
            groups.append(f"{words} ({', '.join(codes)})")
    return f"{opening} the study “{study}”. It is a study of {', and of '.join(groups)}."


def other_sources(batch: Batch, evaluation: Evaluation, budget: Evaluation | None) -> list[str]:
    """Sentences that name each default uncertainty, and each study from elsewhere or of other batches."""
    notes = list(_characterisation_notes(evaluation))
    for source in budget.sources() if budget else ():
        if source.study and (note := _study_note(source.study.specific, batch)):
            notes.append(note)
    return list(dict.fromkeys(notes))
