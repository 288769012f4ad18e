"""What makes a calibration impossible to evaluate. Each check also works on an unfinished entry."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import NamedTuple

from metrology.documents import Problem, repeats, required
from metrology.salinity import REFERENCE_TEMPERATURE_C, salinity_from_rt
from metrology.ssw.bench import CalibrationBench
from metrology.ssw.document import CalibrationDocument, KclSolution, KclStock, SeawaterBottle, doubling_slip, kept
from metrology.ssw.kcl import RANGE_G_KG, SLOPE_AT_15_G_KG, STANDARD_G_KG
from metrology.ssw.line import fit_line
from metrology.ssw.solutions import FlaskComposition, compose, required_keys, stock_of

FEWEST_SOLUTIONS = 3
USABLE_G_KG = (31.9, 33.0)  # further out, the line's curvature alone is as large as its uncertainty
USABLE_STOCK_G_KG = (40.0, 260.0)  # up to saturation
_LEAST_DIFFERENCE_G = 0.01
_LARGEST_GAIN_G = 0.02  # a change of air can make a reweighed flask read a little heavier
_SALINITY_FROM_NOMINAL = 1.0
_READING_FROM_OTHERS = 0.02

_HEAVIER_THAN = (
    ("scoop_full_g", "scoop_empty_g", "The full scoop must weigh more than the emptied scoop"),
    ("flask_full_g", "flask_with_kcl_g", "The full flask must weigh more than the flask with KCl alone"),
    ("flask_with_water_g", "flask_empty_g", "The flask with water must weigh more than the empty flask"),
    ("flask_full_g", "flask_with_water_g", "The full flask must weigh more than the flask with water alone"),
)
_ONE_WAY_ONLY = ("scoop_full_g", "scoop_empty_g", "flask_with_kcl_g", "flask_empty_g", "flask_with_water_g")


class _ExaminedFlask(NamedTuple):
    composition: FlaskComposition | None
    problems: list[Problem]


def _examine_flask(flask: KclStock, bench: CalibrationBench, stocks_g_kg: Mapping[str, float | None]) -> _ExaminedFlask:
    """A stock's or solution's composition, if its weighings give one, and what is wrong with them.

    `stocks_g_kg` has None for a stock that exists but has no mass fraction yet.
    """
    rejected = isinstance(flask, KclSolution) and flask.rejected is not None
    problems = list(_weighing_problems(flask))
    missing = [key for key in required_keys(flask) if getattr(flask, key) is None]
    stock = stock_of(flask)
    if stock and stock not in stocks_g_kg:
        problems.append(Problem(("stock",), f"There is no stock named {stock}."))
    composition = None
    if not (problems or missing or (stock and stocks_g_kg[stock] is None)):
        composition = compose(flask, bench, stocks_g_kg)
    if not rejected:
        problems += [required(key) for key in missing]
        if composition:
            problems += _mass_fraction_problems(flask, composition.mass_fraction_g_kg)
        if isinstance(flask, KclSolution):
            problems += _unread(flask)
    return _ExaminedFlask(composition, problems)


def _weighing_problems(flask: KclStock) -> Iterator[Problem]:
    for key in _ONE_WAY_ONLY:
        if key not in required_keys(flask) and getattr(flask, key, None):
            way = "direct weighing, but this solution names a stock" if stock_of(flask) else "dilution: name its stock"
            yield Problem((key,), f"This belongs to a {way}.")
    for key, lighter_key, rule in _HEAVIER_THAN:
        heavier, lighter = getattr(flask, key, None), getattr(flask, lighter_key, None)
        if heavier and lighter and heavier.value - lighter.value < _LEAST_DIFFERENCE_G:
            yield Problem((key,), f"{rule} ({lighter.value:.10g} g). Are the two weighings swapped?")
    start = flask.flask_with_kcl_g or getattr(flask, "flask_with_water_g", None)
    if flask.reweighing and flask.flask_full_g and start:
        full_g, later_g = flask.flask_full_g.value, flask.reweighing.flask_full_g.value
        if later_g > full_g + _LARGEST_GAIN_G:
            message = f"Evaporation cannot make the flask heavier than it was ({full_g:.10g} g)."
            yield Problem(("reweighing", "flask_full_g"), message)
        elif later_g < (full_g + start.value) / 2 < full_g:
            message = "That is more than evaporation can take. Reweigh before any solution is drawn."
            yield Problem(("reweighing", "flask_full_g"), message)


def _mass_fraction_problems(flask: KclStock, found_g_kg: float) -> Iterator[Problem]:
    if isinstance(flask, KclSolution):
        low, high = USABLE_G_KG
        wanted = f"Solutions lie in {RANGE_G_KG[0]}–{RANGE_G_KG[1]} g/kg and bracket {STANDARD_G_KG}"
    else:
        low, high = USABLE_STOCK_G_KG
        wanted = "A stock holds about 100–200 g/kg"
    if not low <= found_g_kg <= high:
        path = ("reweighing", "flask_full_g") if flask.reweighing else ("flask_full_g",)
        yield Problem(path, f"These weighings give {found_g_kg:.4f} g/kg. {wanted}: check each weighing.")


def _unread(sample: KclSolution | SeawaterBottle) -> Iterator[Problem]:
    if not sample.rejected and not kept(sample.readings_2rt):
        message = "At least one reading that is not rejected is required."
        yield Problem(("readings_2rt",), message, missing=not sample.readings_2rt)


def _bottle_problems(bottle: SeawaterBottle, nominal_salinity: float | None) -> Iterator[Problem]:
    yield from _unread(bottle)
    # A bottle of other water is a good reason to reject it, but a halved reading is a slip of the pen.
    expected = nominal_salinity or 35
    for index, reading in enumerate(bottle.readings_2rt):
        as_shown, if_doubled = (salinity_from_rt(reading.value * f, REFERENCE_TEMPERATURE_C) for f in (0.5, 1))
        is_used = not (bottle.rejected or reading.rejected)
        if abs(if_doubled - expected) <= _SALINITY_FROM_NOMINAL < abs(as_shown - expected):
            yield Problem(("readings_2rt", index), doubling_slip(reading.value))
        elif nominal_salinity and is_used and abs(as_shown - expected) > _SALINITY_FROM_NOMINAL:
            message = f"That is a salinity of {as_shown:.2f}, but the batch's nominal salinity is {expected:g}."
            yield Problem(("readings_2rt", index), message)


def line_problems(mass_fractions_g_kg: Sequence[float], ratios: Sequence[float]) -> Iterator[Problem]:
    """Whether the solutions in use can carry a line through the standard mass fraction."""
    if (count := len(ratios)) < FEWEST_SOLUTIONS:
        message = f"The line needs at least three solutions that are not rejected, and has {count}. Make four or five."
        yield Problem(("solutions",), message, missing=True)
        return
    low, high = min(mass_fractions_g_kg), max(mass_fractions_g_kg)
    if not low <= STANDARD_G_KG <= high:
        side = "below" if low > STANDARD_G_KG else "above"
        message = (
            f"The solutions span {low:.4f} to {high:.4f} g/kg and do not bracket {STANDARD_G_KG}. Add one {side} it."
        )
        yield Problem(("solutions",), message, missing=True)
    elif max(ratios) - min(ratios) < 1e-9 or fit_line(mass_fractions_g_kg, ratios).slope_g_kg < SLOPE_AT_15_G_KG / 100:
        message = "The readings do not rise with the mass fraction. Check that each belongs to its solution."
        yield Problem(("solutions",), message)


def batch_problems(bottles: Sequence[SeawaterBottle], nominal_salinity: float | None) -> Iterator[Problem]:
    """What is wrong with the bottles of one batch, each alone and all together."""
    found = [
        problem.under("bottles", index)
        for index, bottle in enumerate(bottles)
        for problem in _bottle_problems(bottle, nominal_salinity)
    ]
    yield from found
    for index in repeats([bottle.number for bottle in bottles]):
        yield Problem(("bottles", index, "number"), "This bottle is listed twice. Put all its readings in one row.")
    used = {
        ("bottles", row, "readings_2rt", column): reading.value
        for row, bottle in enumerate(bottles)
        for column, reading in enumerate(bottle.readings_2rt)
        if not (bottle.rejected or reading.rejected)
    }
    if not used and not found:
        yield Problem(("bottles",), "At least one bottle that is not rejected is required.", missing=True)
    elif not found:
        middle = median(used.values())
        for path, value in used.items():
            if abs(value - middle) > _READING_FROM_OTHERS:
                yield Problem(path, f"{value:.10g} cannot be the same water as the other readings, near {middle:.5f}.")


class FlaskExamination(NamedTuple):
    stocks: list[FlaskComposition | None]
    solutions: list[FlaskComposition | None]
    problems: list[Problem]


def examine_flasks(
    stocks: Sequence[KclStock], solutions: Sequence[KclSolution], bench: CalibrationBench
) -> FlaskExamination:
    """The composition of every flask, and what is wrong with each and with the line they would make."""
    of_stocks = [_examine_flask(stock, bench, {}) for stock in stocks]
    stocks_g_kg = {
        stock.name: found.composition.mass_fraction_g_kg if found.composition and not found.problems else None
        for stock, found in zip(stocks, of_stocks, strict=True)
    }
    of_solutions = [_examine_flask(solution, bench, stocks_g_kg) for solution in solutions]
    places = [("stocks", i) for i in range(len(stocks))] + [("solutions", i) for i in range(len(solutions))]
    problems = [
        problem.under(*place)
        for place, found in zip(places, of_stocks + of_solutions, strict=True)
        for problem in found.problems
    ]
    for index in repeats([flask.name for flask in (*stocks, *solutions)]):
        problems.append(Problem((*places[index], "name"), "Another flask has this name."))
    if not problems:
        used = [
            (found.composition.mass_fraction_g_kg, bench.ratio(solution.readings_2rt))
            for solution, found in zip(solutions, of_solutions, strict=True)
            if found.composition and not solution.rejected
        ]
        problems += line_problems([x for x, _ in used], [y for _, y in used])
    return FlaskExamination([f.composition for f in of_stocks], [f.composition for f in of_solutions], problems)


def _instrument_problems(document: CalibrationDocument, bench: CalibrationBench) -> Iterator[Problem]:
    """A correction must not carry a reading out of the range in which it was accepted."""
    if not 13.5 <= bench.corrected("bath_thermometer", document.bath_temperature_c) <= 30.5:
        yield Problem(("instruments", "bath_thermometer", "correction"), "It takes the bath outside 14 to 30 °C.")
    yield from bench.problems()


def examine(document: CalibrationDocument) -> FlaskExamination:
    bench = CalibrationBench(document.instruments)
    if problems := list(_instrument_problems(document, bench)):
        return FlaskExamination([], [], problems)
    found = examine_flasks(document.stocks, document.solutions, bench)
    return found._replace(problems=[*found.problems, *batch_problems(document.bottles, document.nominal_salinity)])
