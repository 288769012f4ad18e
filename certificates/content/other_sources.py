"""Where a certified value's uncertainty is not based on the laboratory's own records of the batch."""

from batches.models import Batch
from metrology.results import distinct
from uncertainty.models import Evaluation, StabilityStudy, Study
from uncertainty.procedures.registry import procedure_behind

_ORIGINS = {
    Batch.Origin.OWN: "other batches of the producer",
    Batch.Origin.PAST: "past batches, which were entered as results only",
    Batch.Origin.BOUGHT: "standards bought from another producer",
}


def _study_note(study: Study, batch: Batch) -> str | None:
    opening = f"The uncertainty for {study.role} is based on"
    if isinstance(study, StabilityStudy) and study.is_entered:
        return f"{opening} a study that was done elsewhere, “{study}”. Its source: {study.source.rstrip('.')}."
    others = list(study.batches.exclude(pk=batch.pk).order_by("code"))
    if not others:
        return None
    groups = []
    if study.batches.contains(batch):
        groups.append("this batch")
    for origin, words in _ORIGINS.items():
        codes = [other.code for other in others if other.origin == origin]
        if codes:
            groups.append(f"{words} ({', '.join(codes)})")
    return f"{opening} the study “{study}”. It is a study of {', and of '.join(groups)}."


def other_sources(batch: Batch, evaluation: Evaluation, budget: Evaluation | None) -> list[str]:
    """Sentences that name each default uncertainty, and each study from elsewhere or of other batches."""
    notes = list(procedure_behind(evaluation).printing.notes_on_defaults(evaluation))
    if budget:
        studies = [source.study.specific for source in budget.sources() if source.study]
        for study in studies:
            note = _study_note(study, batch)
            if note:
                notes.append(note)
    return distinct(notes)
