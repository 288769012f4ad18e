"""The page of a batch's measured densities."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import record_page
from procedures.kcl.density_table import density_table
from uncertainty.evaluations.survey import batch_standing
from uncertainty.procedures.registry import values_of


def has_densities(batch: Batch) -> bool:
    """Whether densities can be recorded for the batch."""
    return batch.material_definition.has_densities


@allow(Role.VIEWER)
def densities(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    if not has_densities(batch):
        raise Http404
    table = None
    k15 = _k15_of(batch)
    if k15 is not None:
        table = density_table(batch, k15)
    return record_page(request, batch, "procedures/kcl/densities.html", {"table": table})


def _k15_of(batch: Batch) -> float | None:
    """The K₁₅ that was measured here, or else the one on the batch's label; None if there is neither."""
    if batch.is_own:
        evaluation = batch_standing(batch).characterisation.current
        if evaluation:
            return float(values_of(evaluation)[0].value)
    if batch.label_k15 is None:
        return None
    return float(batch.label_k15)
