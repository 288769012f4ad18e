"""What a certificate prints of its defined quantities from records that no frozen document holds.

The content keeps these texts, so that a later correction of such a record is noticed.
"""

from batches.models import Batch
from certificates.content.quantities import PrintedQuantity
from metrology.results import distinct


def printed_records(batch: Batch, quantities: list[PrintedQuantity]) -> dict[str, str]:
    """Today's reasons for leaving quantities uncertified and sources of traceability, by a key for each record."""
    texts = {}
    for decision in batch.uncertified_quantities.filter(void_reason=""):
        texts[f"uncertified {decision.quantity}"] = decision.justification
    for procedure in distinct(each.procedure for each in quantities if each.budget):
        texts.update(procedure.traceability_records(batch))
    return texts
