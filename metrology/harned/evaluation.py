"""The three steps of a Harned cell measurement, joined: the `harned-cell` kind of document."""

from dataclasses import replace

from metrology.budget import expand
from metrology.documents import refuse
from metrology.harned import checks, review
from metrology.harned.acid_series import CHLORIDE, HCL, AcidSeries, evaluate_acid_series
from metrology.harned.buffer import WATER, BufferStep, evaluate_buffer
from metrology.harned.cell import Bath
from metrology.harned.document import HarnedDocument
from metrology.harned.electrodes import check_electrodes
from metrology.harned.result import HarnedResult
from metrology.results import without_repeats
from metrology.tris.literature import comparison

METHOD_VERSION = "2"


def evaluate(document: HarnedDocument) -> HarnedResult:
    """E° and E°* in volts, and pH_T, as far as the document's steps reach (the LNE paper, eqs. 2 to 6).

    Raises `DocumentError` for what `checks.problems` finds.
    """
    refuse(checks.problems(document))
    electrodes = check_electrodes(document)
    last_bath = Bath.of(document, document.last_step())
    result = HarnedResult(
        electrodes=electrodes.electrodes,
        e0_v=electrodes.e0_v,
        electrode_sd_v=electrodes.sd_v,
        activity_coefficient=electrodes.activity_coefficient,
        temperature_c=last_bath.temperature_c,
        nernst_slope_v=last_bath.slope_v,
        acid_series=[],
        buffer=[],
        correct_electrodes=document.correct_electrodes,
        figures=list(last_bath.bench.figures()),
        missing_components=_inputs_without_u(document),
        flags=[],
    )
    acid_series = None
    if document.acid_series:
        acid_series = evaluate_acid_series(document, document.acid_series, electrodes)
        result = _with_acid_series(result, acid_series)
    if document.buffer:
        buffer = evaluate_buffer(document, electrodes, acid_series)
        result = _with_buffer(result, buffer, document.nominal_salinity)
    result = replace(result, flags=list(review.flags(document, result)))
    return replace(result, coded_warnings=without_repeats(review.warnings(document, result)))


def _with_acid_series(result: HarnedResult, acid_series: AcidSeries) -> HarnedResult:
    return replace(
        result,
        acid_series=acid_series.cells,
        e0_star_v=acid_series.e0_star_v,
        coefficients=acid_series.extrapolation.coefficients,
        u_extrapolation_v=acid_series.extrapolation.u_v,
        u_e0_star_v=acid_series.budget.u,
        e0_star_budget=acid_series.budget,
        e_prime_budget=acid_series.e_prime_budget,
    )


def _with_buffer(result: HarnedResult, buffer: BufferStep, nominal_salinity: float | None) -> HarnedResult:
    result = replace(
        result,
        buffer=buffer.cells,
        acidity_function=buffer.acidity_function,
        acidity_function_u=buffer.acidity_function_u,
        sd=buffer.sd,
    )
    ph = buffer.ph
    if ph is None:
        return result
    expanded = expand(ph.ph_t, ph.budget.u)
    return replace(
        result,
        ph_t=ph.ph_t,
        u=expanded.u,
        k=expanded.k,
        expanded_u=expanded.expanded_u,
        statement=expanded.statement,
        shared_u=ph.shared_u,
        electrode_shift=ph.electrode_shift,
        budget=ph.budget,
        literature=comparison(ph.ph_t, nominal_salinity, result.temperature_c),
        monte_carlo=ph.monte_carlo,
    )


def _inputs_without_u(document: HarnedDocument) -> list[str]:
    names = []
    acid_cells = document.acid_series or []
    if any(cell.hcl_molality_mol_kg.u is None for cell in acid_cells):
        names.append(f"{HCL} of the acid series")
    if any(cell.chloride_molality_mol_kg.u is None for cell in acid_cells):
        names.append(f"{CHLORIDE} of the acid series")
    if document.buffer:
        for name, measured in ((CHLORIDE, document.chloride_molality_mol_kg), (WATER, document.water_mass_fraction)):
            if measured and measured.u is None:
                names.append(f"{name} of the buffer")
    return names
