"""Entering the whole example, part by part."""

from laboratory.background import jobs
from laboratory.models import Laboratory
from laboratory.records.writing import system_write
from procedures.kcl.effects import EFFECTS
from seawater_rm.demo import (
    buffer,
    comparisons,
    defined_materials,
    history,
    laboratory,
    production,
    salinometry,
    shipping,
    studies,
    wording,
)
from uncertainty.evaluations.services import evaluate_summary


def create_unless_present() -> None:
    """Enter the example if it is not there. It is one transaction, so an interrupted start leaves nothing."""
    with system_write():
        if Laboratory.current().is_example:
            return
        example = laboratory.create()
        wording.enter(example)
        history.enter(example)
        studies.enter_published(example.operator_a)
        production.certify_p145(example)
        production.begin_p147(example)
        buffer.certify_lne_batch(example)
        salinometry.enter(example)
        comparisons.enter_k36(example)
        comparisons.enter_pcb(example)
        shipping.enter(example)
        defined_materials.enter(example)
        evaluate_summary(actor=example.operator_a, topic=EFFECTS)
        jobs.run_waiting()
