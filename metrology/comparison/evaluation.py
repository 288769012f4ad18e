"""Reference value and degrees of equivalence: the `comparison` kind of document."""

import math
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from metrology.budget import COVERAGE_FACTOR, expand
from metrology.comparison.consensus import OF_ALL_RESULTS, Consensus, Numbers, Pool, elimination, from_pool
from metrology.comparison.document import (
    METHODS,
    NEEDING_AGREEMENT,
    ComparisonDocument,
    Method,
    degrees_of_freedom,
    interval_caveat,
    problems,
)
from metrology.comparison.reported import reported
from metrology.comparison.subsets import MOST_TIES, largest_consistent_subsets
from metrology.comparison.uncertainty import half_width_95, standard_u
from metrology.documents import DocumentError, Flag, Problem, ResultData, messages, refuse
from metrology.results import as_data
from metrology.rounding import significant
from metrology.studies.drift import DAYS
from metrology.studies.values import centred

METHOD_VERSION = "2"


def _estimate(method: Method, consensus: Consensus, origin: float, dispersion: float) -> ResultData:
    """One method's reference value and its uncertainty. `consensus` is reckoned from `origin`."""
    value = origin + consensus.value
    half_width = half_width_95(method, consensus, dispersion)
    return {
        "value": value,
        "u": standard_u(method, consensus, dispersion),
        "u_dof": degrees_of_freedom(method, len(consensus.pool.members)),
        "interval_95": [value - half_width, value + half_width],
        "interval_half_width": half_width,
        "tau": consensus.tau,
    }


def _equivalence(
    entry: ResultData, offset: float, method: Method, consensus: Consensus, dispersion: float
) -> ResultData:
    """From the u that was first reported, as in the CCQM-K36 report."""
    own, u0_squared = entry["u"] ** 2 + dispersion**2 + (consensus.tau or 0) ** 2, consensus.u0**2
    if not entry["in_set"] or entry["revised_u"] or method == "median":
        variance = own + u0_squared
    elif method == "mean":
        variance = own * (1 - 2 / len(consensus.pool.members)) + u0_squared
    else:
        variance = max(own - u0_squared, own * 1e-15)
    difference, u = offset - consensus.value, math.sqrt(variance)
    return {"difference": difference, "expanded_u": COVERAGE_FACTOR * u, "normalised_deviation": difference / u}


def _drift(
    entries: Sequence[ResultData], values: Numbers, variances: Numbers, members: Sequence[int]
) -> ResultData | None:
    """The report's model 3: a weighted line through the set, against date."""
    dated = [place for place in members if entries[place]["date"]]
    days = np.array([date.fromisoformat(entries[place]["date"]).toordinal() for place in dated], dtype=float)
    if len(dated) < 3 or days.min() == days.max():
        return None
    weights = 1 / variances[dated]
    days -= days[weights.argmax()]
    years = (days - np.average(days, weights=weights)) / DAYS["years"]
    squares = float(weights @ years**2)
    slope = float(weights @ (years * (values[dated] - Pool.of(values, variances, dated).mean))) / squares
    ratio = slope * math.sqrt(squares)
    found = {"slope_per_year": slope, "u_slope_per_year": squares**-0.5, "ratio": ratio, "count": len(dated)}
    return found | {"significant": abs(ratio) > COVERAGE_FACTOR}


def _why_none(has_subset: bool) -> str:
    if has_subset:
        return "Dropping the most deviant result in turn ends at two that disagree. Try the largest consistent subset."
    return (
        "No two results agree within their uncertainties, so there is no consistent subset at all. Look for an "
        "uncertainty or a dispersion that is too small, or choose a method that allows for it, such as Mandel–Paule."
    )


def _choice(methods: list[ResultData], chosen: ResultData) -> ResultData:
    """A method that needs agreement, and has none, is shown but not weighed."""
    sound = [each for each in methods if each["is_sound"] and each is not chosen]
    furthest = max(sound, key=lambda each: abs(each["shift"]))
    matters = abs(furthest["shift"]) > chosen["u"]
    changed = {lab for each in sound for lab in set(each["unsupported"]) ^ set(chosen["unsupported"])}
    how_far = f"{METHODS[furthest['method']]} is furthest, by {abs(furthest['shift']) / chosen['u']:.1f} times u"
    whose = "one participant" if len(changed) == 1 else f"{len(changed)} participants"
    verdicts = (
        f"For {whose}, whether |D| exceeds U(D) depends on" if changed else "Who has |D| above U(D) does not depend on"
    )
    moves = "matters to the reference value" if matters else "moves the reference value by less than its u"
    return {"matters": matters, "sentence": f"The choice of method {moves}: {how_far}. {verdicts} the method."}


def evaluate(document: ComparisonDocument) -> ResultData:
    refuse(problems(document))
    entries, dispersion = [reported(each, document.conductivity) for each in document.results], document.dispersion
    places = [place for place, entry in enumerate(entries) if not entry["excluded"]]
    counted, origin = [entries[place] for place in places], entries[places[0]]["value"]
    offsets = centred([origin, *(entry["value"] for entry in entries)])[1:]
    values = np.array(offsets)[places]
    variances = np.array([(entry["revised_u"] or entry["u"]) ** 2 for entry in counted]) + dispersion**2

    steps, subsets = list(elimination(values, variances)), largest_consistent_subsets(values, variances)
    found: dict[Method, Consensus] = {name: find(values, variances) for name, find in OF_ALL_RESULTS.items()}
    found |= {"consistent-set": from_pool(steps[-1].pool)} if steps[-1].pool.is_consistent else {}
    found |= {"largest-consistent-subset": from_pool(subsets[0])} if subsets else {}
    if (consensus := found.get(document.method)) is None:
        raise DocumentError(Problem(("results",), _why_none(bool(subsets))))

    def judged(method: Method) -> list[ResultData]:
        inside = {places[member] for member in found[method].pool.members}
        placed = [entry | {"in_set": place in inside} for place, entry in enumerate(entries)]
        return [
            entry | _equivalence(entry, offset, method, found[method], dispersion)
            for entry, offset in zip(placed, offsets, strict=True)
        ]

    def summary(pool: Pool) -> ResultData:
        statistics = {"count": len(pool.members), "chi_square": pool.chi_square, "dof": pool.dof}
        return statistics | {"value": origin + pool.mean, "p_value": pool.p_value}

    methods: list[ResultData] = [
        {"method": name, "value": None, "is_sound": False}
        | (
            summary(each.pool)
            | _estimate(name, each, origin, dispersion)
            | {"shift": each.value - consensus.value}
            | {"is_sound": name not in NEEDING_AGREEMENT or each.pool.is_consistent}
            | {"unsupported": [e["lab"] for e in judged(name) if abs(e["difference"]) > e["expanded_u"]]}
            if (each := found.get(name))
            else {}
        )
        for name in METHODS
    ]
    chosen, results = next(each for each in methods if each["method"] == document.method), judged(document.method)
    for place, entry in enumerate(results):
        entry["kept_by_revision"] = bool(entry["in_set"] and entry["revised_u"]) and _needs_revision(
            document.method, values, variances, places.index(place), entry["u"] ** 2 + dispersion**2
        )
        entry["discrepant"] = entry["kept_by_revision"] or not (entry["in_set"] or entry["excluded"])
        entry["pairs"] = [
            [
                offsets[place] - offsets[other],
                COVERAGE_FACTOR * math.hypot(entry["u"], each["u"], dispersion, dispersion),
            ]
            for other, each in enumerate(results[:place])
        ]
    result: ResultData = document.model_dump(include={"method", "dispersion", "unit", "measurand"}) | {
        **{
            key: chosen[key]
            for key in ("value", "count", "chi_square", "dof", "p_value", "tau", "u_dof", "interval_95")
        },
        **as_data(expand(chosen["value"], chosen["u"])),
        "interval_half_width": chosen["interval_half_width"],
        "u0": consensus.u0,
        "interval_caveat": interval_caveat(document.method),
        "results": results,
        "steps": [
            summary(step.pool)
            | {"dropped": None if step.dropped is None else counted[step.dropped]["lab"], "deviation": step.deviation}
            for step in steps
        ],
        "subsets": [
            summary(pool) | {"left_out": [each["lab"] for at, each in enumerate(counted) if at not in pool.members]}
            for pool in subsets[: MOST_TIES + 1]
        ],
        "has_more_subsets": len(subsets) > MOST_TIES + 1,
        "drift": _drift(counted, values, variances, consensus.pool.members),
        "methods": methods,
        "choice": _choice(methods, chosen),
    }
    result["flags"] = list(_flags(document, result, is_sound=chosen["is_sound"]))
    return result | {"warnings": messages(result["flags"])}


def _needs_revision(method: Method, values: Numbers, variances: Numbers, place: int, first_variance: float) -> bool:
    """Whether the method would have left a result out, had it kept the uncertainty that it first reported."""
    unrevised = variances.copy()
    unrevised[place] = first_variance
    if method == "consistent-set":
        return place not in list(elimination(values, unrevised))[-1].pool.members
    if method == "largest-consistent-subset":
        return not any(place in pool.members for pool in largest_consistent_subsets(values, unrevised)[:1])
    return False


def _flags(document: ComparisonDocument, result: ResultData, *, is_sound: bool) -> Iterator[Flag]:
    if not is_sound:
        message = (
            f"The results are not consistent (p = {result['p_value']:.2g}), so the weighted mean's u is too small."
        )
        yield {"code": "inconsistent", "message": message}
    if 2 * result["count"] <= (total := sum(not entry["excluded"] for entry in result["results"])):
        yield {
            "code": "minority",
            "message": f"The reference value rests on only {result['count']} of {total} results.",
        }
    if (drift := result["drift"]) and drift["significant"]:
        message = f"The results drift with their date: the slope is {abs(drift['ratio']):.1f} times its uncertainty."
        yield {"code": "drift", "message": message}
    for place, entry in enumerate(result["results"]):
        own = [each["value"] for each in entry["measurements"]]
        if max(own) - min(own) > 3 * math.sqrt(2) * math.hypot(entry["u"], document.dispersion):
            message = f"The results of {entry['lab']} differ by {significant(max(own) - min(own))}, and are averaged."
            yield {"code": f"own-results-{place}", "message": f"{message} That is far more than their u allows."}
        for each in entry["measurements"]:
            if abs(loss := each["mass_loss_g"] or 0) > (document.mass_loss_limit_g or math.inf) and entry["in_set"]:
                change = f"{'lost' if loss > 0 else 'gained'} {significant(abs(loss))} g in shipping"
                message = f"{entry['lab']} measured a bottle that {change}, and its result counts."
                yield {"code": f"mass-loss-{place}", "message": message}
