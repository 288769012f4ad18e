"""Where a certified value's uncertainty is not based on the laboratory's own records of the batch."""

from batches.models import Batch
from laboratory.toolkit.listing import said_once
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


def _notes_on_studies(batch: Batch, budget: Evaluation) -> list[str]:
    """A study may serve only some of the defined quantities, so a note names those unless it serves every value."""
    names_by_key = {quantity.get("key", ""): quantity["name"] for quantity in budget.document["quantities"]}
    everybody = list(names_by_key.values())
    has_defined_quantities = any(names_by_key)
    notes_by_study: dict[Study, str | None] = {}
    named_notes = []
    for source in budget.sources():
        # In a preview, a quantity whose budget is incomplete may have read a study.
        if source.study is None or (source.quantity and source.topic not in names_by_key):
            continue
        if source.study not in notes_by_study:
            notes_by_study[source.study] = _study_note(source.study.specific, batch)
        note = notes_by_study[source.study]
        if note is None:
            continue
        name = ""
        if source.quantity:
            name = names_by_key[source.topic]
        elif has_defined_quantities:
            name = batch.material_definition.main_quantity.short_name
        named_notes.append((name, note))
    return said_once(named_notes, everybody=everybody)


def other_sources(batch: Batch, evaluation: Evaluation, budget: Evaluation | None) -> list[str]:
    """Sentences that name each default uncertainty, and each study from elsewhere or of other batches."""
    notes = list(procedure_behind(evaluation).printing.notes_on_defaults(evaluation))
    if budget:
        notes += _notes_on_studies(batch, budget)
    return distinct(notes)
