from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import record_page
from uncertainty.densities.tables import density_table
from uncertainty.evaluations.standing import batch_standing
from uncertainty.procedures.registry import values_of


def has_densities(batch: Batch) -> bool:
    """Whether densities can be recorded for the batch."""
    return batch.material_definition.has_densities


@allow(Role.VIEWER)
def densities(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    if not batch.material_definition.has_densities:
        raise Http404
    own = batch_standing(batch).own.current if batch.is_own else None
    k15 = values_of(own)[0].value if own else batch.label_k15
    return record_page(
        request, batch, "uncertainty/densities/densities.html", {"table": k15 and density_table(batch, float(k15))}
    )
