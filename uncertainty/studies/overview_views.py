"""A study's own page, with its result."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpResponse

from batches.materials.definitions import Quantity
from batches.materials.registry import MATERIALS
from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import record_page
from metrology.budget import COVERAGE_FACTOR
from metrology.studies.stability import StabilityResult
from uncertainty.bottles.findings import bottle_findings
from uncertainty.evaluations.plots import plot_context
from uncertainty.evaluations.standing import Standing, first_waiting
from uncertainty.evaluations.survey import Survey
from uncertainty.models import Budget, Check, Evaluation, HomogeneityStudy, StabilityStudy, Study
from uncertainty.monitoring.observations import as_float, name_of
from uncertainty.monitoring.references import References
from uncertainty.studies.plots import CertifiedBand, stability_plots
from uncertainty.studies.schedule import appointments
from uncertainty.studies.services import register_of
from uncertainty.studies.summaries import summary_of
from uncertainty.studies.views import chosen_quantity, study_or_404


def _band_of_batch(study: Study, quantity: Quantity, batch: Batch, survey: Survey) -> CertifiedBand | None:
    certified = Budget.of(batch).certified
    if batch.is_own and not certified:
        return None
    temperature_c = as_float(study.temperature_c)
    reference = References(batch, certified).of(quantity, temperature_c, survey.results([]))
    if reference is None or not reference.u:
        return None
    if reference.stated_expanded_u:
        return CertifiedBand(reference.value, reference.stated_expanded_u)
    return CertifiedBand(reference.value, COVERAGE_FACTOR * reference.u)


def _certified_band(study: Study, quantity: Quantity, survey: Survey) -> CertifiedBand | None:
    """The value and U of its batch or, about the zero of a pooled study, the widest U of its batches."""
    batches = list(study.batches.all())
    bands = []
    for batch in batches:
        band = _band_of_batch(study, quantity, batch, survey)
        if band is not None:
            bands.append(band)
    if not bands:
        return None
    if len(batches) == 1:
        return bands[0]
    return CertifiedBand(0, max(band.expanded_u for band in bands))


def _links(study: Study, quantity: Quantity, sources: Iterable[Evaluation]) -> dict[str, str]:
    """By the name of each result, the address of the page that it comes from."""
    links = {}
    for source in sources:
        if source.run and source.batch and source.topic in ("", study.topic, quantity.key):
            links[name_of(source.run, source.batch)] = source.get_absolute_url()
    for check in Check.objects.filter(batch__studies=study.pk, quantity=quantity.key).select_related("batch"):
        links[name_of(check, check.batch)] = check.get_absolute_url()
    return links


def _set_up_names(study: Study) -> str:
    """The fields to list under "Set-up", with spaces between them."""
    left_out = ["name", "schedule", "all_quantities_of"]  # the page shows these elsewhere
    if isinstance(study, HomogeneityStudy) and not study.plan:
        left_out.append("replicates")
    register = register_of(study)
    names = []
    for name in (*register.fixed, *register.fields):
        if name not in left_out and getattr(study, name) is not False:
            names.append(name)
    return " ".join(names)


def _stability_context(
    study: Study, quantity: Quantity, standing: Standing, survey: Survey, container: str
) -> dict[str, Any]:
    """Links to its results, and plots that can show one kind of container alone."""
    context: dict[str, Any] = {"links": _links(study, quantity, standing.sources)}
    if standing.evaluation and standing.evaluation.result:
        result = standing.evaluation.result_as(StabilityResult)
        if container not in result.groups:
            container = ""
        context["group"] = container
        context["figures"] = stability_plots(result, container, _certified_band(study, quantity, survey))
    return context


def _quantity_context(request: Request, study: Study, quantity: Quantity, survey: Survey) -> dict[str, Any]:
    """The result for one quantity, with its plots."""
    standing = survey.of_study(study, quantity.key)
    exclusions = study.exclusions.filter(void_reason="", quantity__in=("", quantity.key))
    context: dict[str, Any] = {
        "standing": standing,
        "heading": study.measurand,
        "exclusions": {exclusion.name: exclusion for exclusion in exclusions},
    }
    if quantity.is_defined:
        context["heading"] = f"{quantity.name}, {quantity.conditions}".removesuffix(", ")
    if len(study.quantities) > 1:
        context.update(quantity=quantity, quantity_links=study.quantities, quantity_query=f"quantity={quantity.key}")
    if standing.evaluation:
        context.update(plot_context(standing.evaluation))
    if isinstance(study, StabilityStudy):
        context.update(_stability_context(study, quantity, standing, survey, request.GET.get("container", "")))
    return context


@allow(Role.VIEWER)
def overview(request: Request, pk: int) -> HttpResponse:
    """A study of several quantities shows a table of them all, unless the address names one."""
    study = study_or_404(pk)
    quantity = chosen_quantity(request, study)
    survey = Survey()
    with_sources = []
    if not study.void_reason:
        with_sources = survey.study_and_sources(study)
    is_operator = request.user.has_role(Role.OPERATOR)
    context: dict[str, Any] = {
        "waiting": first_waiting(with_sources),
        "needs_evaluating": any(source.needs_evaluating for source in with_sources),
        "names": _set_up_names(study),
        "budgets": Batch.objects.filter(budget_parts__study=study.pk, budget_parts__void_reason="").distinct(),
        "bottle_findings": bottle_findings(study),
        "may_exclude": is_operator and not study.void_reason,
        "is_of_further": study.is_of_defined_quantities and not MATERIALS[study.material].is_defined,
    }
    if is_operator:
        context["own_batch"] = study.batches.filter(origin=Batch.Origin.OWN).first()
    if isinstance(study, StabilityStudy):
        context["appointments"] = list(appointments(study))
    if quantity is None:
        context["summary"] = summary_of(study, survey)
    else:
        context.update(_quantity_context(request, study, quantity, survey))
    return record_page(request, study, "uncertainty/studies/study.html", context)
