"""One calibration: K15 = R15 / Z_N,15, with its two uncertainty budgets (Bacon et al. 2007)."""

import math
from dataclasses import asdict, fields
from statistics import fmean, stdev
from typing import NamedTuple

from metrology import monte_carlo
from metrology.budget import BudgetLine, combine, expand
from metrology.documents import ResultData, messages, refuse
from metrology.monte_carlo import MonteCarloCheck
from metrology.numeric import Real
from metrology.propagation import Deviates, Model, Source, contributions
from metrology.results import as_data, sentences
from metrology.salinity import r15_from_rt, salinity_from_k15, salinity_from_rt
from metrology.ssw import review
from metrology.ssw.bench import USES, CalibrationBench
from metrology.ssw.checks import examine
from metrology.ssw.document import CalibrationDocument, KclSolution, SeawaterBottle, kept
from metrology.ssw.kcl import SLOPE_AT_15_G_KG, STANDARD_G_KG, kcl_temperature_factor
from metrology.ssw.line import KclLine, fit_line
from metrology.ssw.solutions import HEADSPACE, FlaskComposition, compose

METHOD_VERSION = "2"
SOLVENT_U, IMPURITY_U = 2.3e-6, 1.5e-6  # sections 3.5 and 3.6
_LEAST_LINE_U, _LEAST_BOTTLES_U = 4.0e-6, 2.0e-6  # Table 2b
_NEAR_35 = (34.9, 35.1)

_LINE, _BOTTLES, _LINEARITY = "KCl line", "Seawater bottles", "Salinometer linearity"
_SOLVENT, _IMPURITIES, _BATH = "Solvent conductivity", "KCl impurities", USES["bath_thermometer"].label
_EACH_SOLUTION = (USES["kcl_balance"].label, USES["solution_balance"].label, USES["salinometer"].label, HEADSPACE)
_STOCKS = "Stock weighings"


class _Seawater(NamedTuple):
    """R15 of the bottles, with what the model needs to vary it."""

    rt: float
    r15: float
    u: float
    dof: int | None
    r15_per_rt: float
    r15_per_kelvin: float
    needs_linearity: bool  # the salinometer's bias cancels only where the seawater and the KCl read alike


def _seawater(document: CalibrationDocument, bench: CalibrationBench, bath_c: float) -> _Seawater:
    used = [bottle for bottle in document.bottles if not bottle.rejected]
    ratios = [bench.ratio(bottle.readings_2rt) for bottle in used]
    rt = fmean(ratios)
    u = stdev(ratios) / math.sqrt(len(used)) if len(used) > 1 else bench.ratio_u(used[0].readings_2rt)
    dof = len(used) - 1 or None
    is_near_35 = _NEAR_35[0] <= salinity_from_rt(rt, bath_c) <= _NEAR_35[1]
    # gsw takes no uncertain numbers, and over microunits the conversion is straight.
    per_ratio = (r15_from_rt(rt + 1e-5, bath_c) - r15_from_rt(rt - 1e-5, bath_c)) / 2e-5
    per_kelvin = (r15_from_rt(rt, bath_c + 0.01) - r15_from_rt(rt, bath_c - 0.01)) / 0.02
    return _Seawater(
        rt, r15_from_rt(rt, bath_c), u * per_ratio, dof, per_ratio, per_kelvin, needs_linearity=not is_near_35
    )


def _line(document: CalibrationDocument, bench: CalibrationBench) -> KclLine:
    def stock_deviates(source: Source) -> Real:
        # A stock's error moves all its solutions alike, so the scatter about the line cannot reveal it.
        shared = source.group in _EACH_SOLUTION
        return bench.deviates(Source(_STOCKS, f"{source.group}/{source.key}") if shared else source)

    stock_bench = CalibrationBench(bench.instruments, stock_deviates)
    stocks_g_kg = {stock.name: compose(stock, stock_bench, {}).mass_fraction_g_kg for stock in document.stocks}
    used = [solution for solution in document.solutions if not solution.rejected]
    return fit_line(
        [compose(solution, bench, stocks_g_kg).mass_fraction_g_kg for solution in used],
        [bench.ratio(solution.readings_2rt, solution.name) for solution in used],
    )


def _k15_model(document: CalibrationDocument, seawater: _Seawater, extra_line_u: float = 0) -> Model:
    def model(deviates: Deviates) -> Real:
        bench = CalibrationBench(document.instruments, deviates)
        bath_c = bench.read("bath_thermometer", document.bath_temperature_c)
        z_nt = _line(document, bench).ratio_at(STANDARD_G_KG)
        if extra_line_u:
            z_nt = z_nt + extra_line_u * deviates(Source(_LINE))
        z_nt = z_nt * (1 + (document.solvent_u or SOLVENT_U) * deviates(Source(_SOLVENT)))
        z_nt = z_nt * (1 + (document.impurity_u or IMPURITY_U) * deviates(Source(_IMPURITIES)))
        r15 = seawater.r15 + seawater.u * deviates(Source(_BOTTLES))
        bath_error = bath_c - bench.corrected("bath_thermometer", document.bath_temperature_c)
        r15 = r15 + seawater.r15_per_kelvin * bath_error
        if seawater.needs_linearity and document.linearity_u:
            r15 = r15 + seawater.r15_per_rt * document.linearity_u * deviates(Source(_LINEARITY))
        return r15 / (z_nt / kcl_temperature_factor(bath_c))

    return model


def _budgets(document: CalibrationDocument, seawater: _Seawater, values: ResultData, line_dof: int) -> ResultData:
    """Both budgets, and the Monte Carlo check of the propagated one."""
    parts = contributions(_k15_model(document, seawater))
    # The paper takes uncertainties of a ratio near 1 as those of K15. Elsewhere the KCl's scale with K15.
    scale = values["k15"] if seawater.needs_linearity else 1.0
    regression = BudgetLine(_LINE, values["delta_r"] * scale, line_dof)
    bottles = BudgetLine(_BOTTLES, parts.pop(_BOTTLES), seawater.dof)

    def larger(observed: BudgetLine, least_u: float) -> BudgetLine:
        return observed if observed.u > least_u else BudgetLine(observed.name, least_u)

    published = [
        larger(regression, _LEAST_LINE_U * scale),
        BudgetLine(_BATH, parts[_BATH]),
        larger(bottles, _LEAST_BOTTLES_U),
        *([BudgetLine(_LINEARITY, parts[_LINEARITY])] if _LINEARITY in parts else []),
    ]
    each_solution = [BudgetLine(name, parts.pop(name)) for name in _EACH_SOLUTION if name in parts]
    solutions_u = math.hypot(*(line.u for line in each_solution))
    kcl_line = larger(regression, solutions_u)
    propagated = as_data(combine([kcl_line, *(BudgetLine(name, u) for name, u in parts.items()), bottles]))

    check = None
    if document.monte_carlo:
        # Scatter beyond what the weighings and readings explain is one more input of the model.
        extra_line_u = math.sqrt(kcl_line.u**2 - solutions_u**2) * values["z_nt"] / values["k15"]
        model = _k15_model(document, seawater, extra_line_u)
        check = as_data(monte_carlo.check(model, document.monte_carlo, value=values["k15"], u=propagated["u"]))
    return {
        "budget_published": as_data(combine(published)),
        "budget_propagated": propagated,
        # Each calibration has fresh solutions and bottles. All else may be the same in the next one.
        "shared_u": math.hypot(*(u for name, u in parts.items() if name != _STOCKS)),
        "solutions_u": solutions_u,
        "solutions_components": [{"name": line.name, "u": line.u} for line in each_solution],
        "monte_carlo": check,
    }


def _figures(document: CalibrationDocument) -> list[ResultData]:
    """Each input uncertainty, and whether it is the laboratory's own or the published default."""
    figures = list(as_data(list(CalibrationBench(document.instruments).figures())))
    for name, own_u, default_u in (
        (_SOLVENT, document.solvent_u, SOLVENT_U),
        (_IMPURITIES, document.impurity_u, IMPURITY_U),
    ):
        figures.append(
            {"name": name, "u": own_u or default_u, "unit": "", "is_default": own_u is None, "instrument": None}
        )
    return figures


def _composition_entry(name: str, composition: FlaskComposition | None) -> ResultData:
    if composition is None:
        return {"name": name, "mass_fraction_g_kg": None} | {field.name: None for field in fields(FlaskComposition)}
    return {"name": name, "mass_fraction_g_kg": composition.mass_fraction_g_kg} | asdict(composition)


def _reading_entry(sample: KclSolution | SeawaterBottle, bench: CalibrationBench) -> ResultData:
    count = len(kept(sample.readings_2rt))
    return {
        "ratio": bench.ratio(sample.readings_2rt) if count else None,
        "ratio_u": bench.ratio_u(sample.readings_2rt) if count else None,
        "readings_used": count,
        "rejected": sample.rejected,
        "suspect": False,
    }


def evaluate(document: CalibrationDocument) -> ResultData:
    examined = examine(document)
    refuse(examined.problems)
    bench = CalibrationBench(document.instruments)
    bath_c = bench.corrected("bath_thermometer", document.bath_temperature_c)
    line, seawater, factor = _line(document, bench), _seawater(document, bench, bath_c), kcl_temperature_factor(bath_c)

    solutions: list[ResultData] = []
    for solution, composition in zip(document.solutions, examined.solutions, strict=True):
        entry = _composition_entry(solution.name, composition) | _reading_entry(solution, bench)
        on_plot = composition and entry["ratio"]
        residual = entry["ratio"] - line.ratio_at(entry["mass_fraction_g_kg"]) if on_plot else None
        solutions.append(entry | {"stock": solution.stock, "residual": residual})
    on_line = [entry for entry in solutions if not entry["rejected"]]
    if suspect := review.suspect_solution(line, on_line):
        suspect["suspect"] = True
    bottles = [{"number": bottle.number} | _reading_entry(bottle, bench) for bottle in document.bottles]
    for entry in bottles:
        entry["deviation"] = entry["ratio"] - seawater.rt if entry["ratio"] else None
    for entry in review.suspect_bottles([entry for entry in bottles if not entry["rejected"]]):
        entry["suspect"] = True

    z_nt = line.ratio_at(STANDARD_G_KG)
    k15 = seawater.r15 / (z_nt / factor)
    residual_sd = line.residual_sd([s["mass_fraction_g_kg"] for s in on_line], [s["ratio"] for s in on_line])
    values: ResultData = {
        "k15": k15,
        "practical_salinity": salinity_from_k15(k15),
        "bath_temperature_c": bath_c,
        "mean_mass_fraction_g_kg": line.mean_g_kg,
        "mean_ratio": line.mean_ratio,
        "slope_g_kg": line.slope_g_kg,
        "expected_slope_g_kg": SLOPE_AT_15_G_KG / factor,
        "residual_sd": residual_sd,
        "delta_r": line.delta_r(residual_sd),
        "z_nt": z_nt,
        "temperature_factor": factor,
        "z_n15": z_nt / factor,
        "rt": seawater.rt,
        "r15": seawater.r15,
        "r15_u": seawater.u,
        "r15_per_rt": seawater.r15_per_rt,
        "converted_by_pss78": True,
    }
    budgets = _budgets(document, seawater, values, line.count - 2)
    u_published, u_propagated = budgets["budget_published"]["u"], budgets["budget_propagated"]["u"]
    u = max(u_published, u_propagated)
    conditions = review.judge_conditions(document.conditions, document.limits) if document.conditions else {}
    result: ResultData = values | {
        "u_published": u_published,
        "u_propagated": u_propagated,
        **as_data(expand(k15, u)),
        "stocks": [_composition_entry(s.name, c) for s, c in zip(document.stocks, examined.stocks, strict=True)],
        "solutions": solutions,
        "bottles": bottles,
        **budgets,
        "figures": _figures(document),
        "missing_components": [_LINEARITY] if seawater.needs_linearity and not document.linearity_u else [],
        "conditions": conditions,
        "flags": list(review.flags(document, conditions)),
    }
    result["warnings"] = [
        *dict.fromkeys(messages(result["flags"])),
        *review.warnings(document, result),
        *sentences(monte_carlo.warnings_from(result["monte_carlo"] and MonteCarloCheck(**result["monte_carlo"]))),
    ]
    return result
