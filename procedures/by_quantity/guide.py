"""Where a batch of a defined material stands."""

from batches.models import Batch
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.procedures.guide import Guide, Step, counted
from uncertainty.procedures.registry import evaluator_measuring


class JoinedGuide(Guide):
    def preparation_step(self, standing: BatchStanding) -> Step:
        quantities = standing.quantities.wanted
        return Step("Defined", True, counted(len(quantities), "quantity", "quantities"))

    def measuring_detail(self, standing: BatchStanding) -> str:
        wanted_count = len(standing.quantities.wanted)
        done_count = wanted_count - len(standing.quantities.without_value)
        if not done_count:
            return "Not yet"
        return f"{done_count} of {counted(wanted_count, 'quantity', 'quantities')}"

    def check_url(self, batch: Batch) -> str:
        evaluator = evaluator_measuring(batch.material_definition.main_quantity)
        if evaluator is None or not batch.is_own:
            return super().check_url(batch)
        return str(evaluator.model.start_url(batch=batch, is_check=True))
