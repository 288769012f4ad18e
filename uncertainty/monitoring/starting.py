"""Where a later check of a batch is started."""

from batches.materials.definitions import Quantity
from batches.models import Batch
from laboratory.toolkit.pages.records import url
from uncertainty.procedures.registry import evaluator_measuring, usual_procedure


def check_url(batch: Batch, quantity: Quantity) -> str:
    """The page that starts a run which checks this quantity or, if no run can, the one on which a check is typed."""
    if not quantity.is_defined:
        return usual_procedure(batch).guide.check_url(batch)
    evaluator = evaluator_measuring(quantity)
    if evaluator is None:
        return url("add-checks", batch)
    return str(evaluator.model.start_url(batch=batch, is_check=True))
