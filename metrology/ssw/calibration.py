"""One calibration of a batch against KCl: the `ssw-calibration` kind of document (Bacon et al. 2007)."""

from collections.abc import Sequence
from dataclasses import replace

from metrology.bench import InstrumentFigure
from metrology.budget import expand
from metrology.documents import refuse
from metrology.results import fields_of
from metrology.salinity import salinity_from_k15
from metrology.ssw import model, review
from metrology.ssw.bench import CalibrationBench
from metrology.ssw.checks import examine
from metrology.ssw.conditions import judge_conditions
from metrology.ssw.document import CalibrationDocument, SalinometerReading, kept
from metrology.ssw.kcl import SLOPE_AT_15_G_KG, STANDARD_G_KG, kcl_temperature_factor
from metrology.ssw.line import KclLine
from metrology.ssw.result import (
    CalibrationResult,
    FlaskResult,
    SeawaterBottleResult,
    SolutionResult,
    SolutionsComponent,
)
from metrology.ssw.solutions import FlaskComposition

METHOD_VERSION = "2"


def evaluate(document: CalibrationDocument) -> CalibrationResult:
    """K15 = R15 / Z_N,15 with its uncertainty, for Practical Salinity 2 to 42 and a bath at 14 to 30 °C.

    Z_N,15 is the ratio that the standard KCl solution would show, read from the line through the weighed
    solutions (Bacon et al. 2007, section 4). Raises `DocumentError` for what `checks.examine` finds.
    """
    examination = examine(document)
    refuse(examination.problems)
    bench = CalibrationBench(document.instruments)
    bath_c = bench.corrected("bath_thermometer", document.bath_temperature_c)

    line = model.kcl_line(document, bench)
    z_nt = line.ratio_at(STANDARD_G_KG)
    temperature_factor = kcl_temperature_factor(bath_c)
    z_n15 = z_nt / temperature_factor
    seawater = model.seawater_ratio(document, bath_c)
    k15 = seawater.r15 / z_n15

    residual_sd = line.residual_sd()
    delta_r = line.delta_r()
    budgets = model.calibration_budgets(document, seawater, line, k15=k15, delta_r=delta_r)
    expanded = expand(k15, max(budgets.published.u, budgets.propagated.u))
    missing_components = []
    if seawater.needs_linearity and not document.linearity_u:
        missing_components.append(model.LINEARITY)

    conditions = {}
    if document.conditions:
        conditions = judge_conditions(document.conditions, document.limits)
    stocks = zip(document.stocks, examination.stocks, strict=True)
    result = CalibrationResult(
        k15=k15,
        practical_salinity=salinity_from_k15(k15),
        bath_temperature_c=bath_c,
        mean_mass_fraction_g_kg=line.mean_g_kg,
        mean_ratio=line.mean_ratio,
        slope_g_kg=line.slope_g_kg,
        expected_slope_g_kg=SLOPE_AT_15_G_KG / temperature_factor,
        residual_sd=residual_sd,
        delta_r=delta_r,
        z_nt=z_nt,
        temperature_factor=temperature_factor,
        z_n15=z_n15,
        rt=seawater.rt,
        r15=seawater.r15,
        r15_u=seawater.r15_u,
        r15_per_rt=seawater.r15_per_rt,
        converted_by_pss78=True,
        u_published=budgets.published.u,
        u_propagated=budgets.propagated.u,
        u=expanded.u,
        k=expanded.k,
        expanded_u=expanded.expanded_u,
        statement=expanded.statement,
        stocks=[_flask_result(stock.name, composition) for stock, composition in stocks],
        solutions=_solution_results(document, examination.solutions, line),
        bottles=_bottle_results(document, seawater.rt),
        budget_published=budgets.published,
        budget_propagated=budgets.propagated,
        shared_u=budgets.shared_u,
        solutions_u=budgets.solutions_u,
        solutions_components=[SolutionsComponent(name=part.name, u=part.u) for part in budgets.solutions_lines],
        monte_carlo=budgets.monte_carlo,
        figures=[
            *bench.figures(),
            _reagent_figure(model.SOLVENT, document.solvent_u, model.SOLVENT_U),
            _reagent_figure(model.IMPURITIES, document.impurity_u, model.IMPURITY_U),
        ],
        missing_components=missing_components,
        conditions=conditions,
        flags=review.flags(document, conditions),
    )
    return replace(result, coded_warnings=list(review.warnings(document, result)))


def _reagent_figure(name: str, own_u: float | None, default_u: float) -> InstrumentFigure:
    return InstrumentFigure(name=name, u=own_u or default_u, unit="", is_default=own_u is None)


def _flask_result(name: str, composition: FlaskComposition | None) -> FlaskResult:
    if composition is None:
        return FlaskResult(name=name)
    return FlaskResult(name=name, mass_fraction_g_kg=composition.mass_fraction_g_kg, **fields_of(composition))


def _ratio_and_u(readings: list[SalinometerReading], bench: CalibrationBench) -> tuple[float | None, float | None]:
    """A sample that is rejected may have no reading left."""
    if not kept(readings):
        return None, None
    return bench.ratio(readings), bench.ratio_u(readings)


def _solution_results(
    document: CalibrationDocument, compositions: Sequence[FlaskComposition | None], line: KclLine
) -> list[SolutionResult]:
    bench = CalibrationBench(document.instruments)
    suspect_name = None
    suspect_place = review.suspect_solution(line)
    if suspect_place is not None:
        suspect_name = document.used_solutions()[suspect_place].name

    results = []
    for solution, composition in zip(document.solutions, compositions, strict=True):
        ratio, ratio_u = _ratio_and_u(solution.readings_2rt, bench)
        residual = None
        if composition and ratio:
            residual = ratio - line.ratio_at(composition.mass_fraction_g_kg)
        results.append(
            SolutionResult(
                **fields_of(_flask_result(solution.name, composition)),
                ratio=ratio,
                ratio_u=ratio_u,
                readings_used=len(kept(solution.readings_2rt)),
                rejected=solution.rejected,
                suspect=solution.name == suspect_name,
                stock=solution.stock,
                residual=residual,
            )
        )
    return results


def _bottle_results(document: CalibrationDocument, mean_ratio: float) -> list[SeawaterBottleResult]:
    bench = CalibrationBench(document.instruments)
    used_ratios = {bottle.number: bench.ratio(bottle.readings_2rt) for bottle in document.used_bottles()}
    suspect_numbers = review.suspect_bottles(used_ratios)

    results = []
    for bottle in document.bottles:
        ratio, ratio_u = _ratio_and_u(bottle.readings_2rt, bench)
        results.append(
            SeawaterBottleResult(
                number=bottle.number,
                ratio=ratio,
                ratio_u=ratio_u,
                readings_used=len(kept(bottle.readings_2rt)),
                rejected=bottle.rejected,
                suspect=bottle.number in suspect_numbers,
                deviation=ratio - mean_ratio if ratio else None,
            )
        )
    return results
