"""Samples read between bottles of a standard, and checks of linearity: the `salinometer-run` kind of document."""

import math
import operator
from collections.abc import Iterator, Sequence
from statistics import fmean, median, stdev

from metrology.documents import Flag, Measured, Problem, ResultData, messages, refuse
from metrology.results import as_data
from metrology.salinity import salinity_from_k15
from metrology.scale import linearity, pss78, salinometer_times
from metrology.scale.salinometer_document import Correction, SalinometerDocument, SalinometerSample
from metrology.ssw import review
from metrology.ssw.bench import CalibrationBench
from metrology.ssw.conditions import condition_flags, judge_change
from metrology.ssw.document import kept
from metrology.ssw.result import ConditionChange

METHOD_VERSION = "2"
_BAD_STANDARD_RT = 2.5e-5  # 0.001 in salinity, from the other readings of its end of the run
_WRONG_STANDARD_RT = 2e-3  # no salinometer is left standardised this far off


def _counts(sample: SalinometerSample) -> bool:
    return bool(kept(sample.readings_2rt)) and not sample.rejected


def _expected_rt(document: SalinometerDocument) -> float:
    return float(pss78.rt_of(salinity_from_k15(document.standard_k15.value), document.bath_temperature_c.value))


def problems(document: SalinometerDocument) -> Iterator[Problem]:
    yield from CalibrationBench(document.instruments).problems()
    yield from salinometer_times.problems(document)
    used = {place: sample for place, sample in enumerate(document.samples) if _counts(sample)}
    if not any(sample.is_standard for sample in used.values()):
        yield Problem(("samples",), "At least one reading of the standard is needed.", missing=True)
    is_timed = any(sample.time_s is not None for sample in used.values())
    for place, sample in used.items():
        if is_timed and sample.time_s is None:
            yield Problem(("samples", place, "time_s"), "Give every bottle its time, or none.", missing=True)
        ratio = CalibrationBench({}).ratio(sample.readings_2rt)
        if sample.is_standard and abs(ratio - (expected := _expected_rt(document))) > _WRONG_STANDARD_RT:
            message = f"The standard should read near {2 * expected:.5f}. Correct this, or reject it."
            yield Problem(("samples", place, "readings_2rt"), message)
        yield from (each.under("samples", place) for each in linearity.problems(sample, sample.is_standard))


def _line(standards: Sequence[ResultData]) -> tuple[float, float]:
    """The offset at time 0, and its slope."""
    mean_time, mean_offset = (fmean(each[key] for each in standards) for key in ("time", "offset"))
    squares = math.fsum((each["time"] - mean_time) ** 2 for each in standards)
    products = math.fsum((each["time"] - mean_time) * (each["offset"] - mean_offset) for each in standards)
    slope = products / squares if squares > 1e-12 else 0.0
    return mean_offset - slope * mean_time, slope


def _entries(document: SalinometerDocument, bench: CalibrationBench) -> list[ResultData]:
    """With the time from the first that counts, in hours or, without times, in places."""
    elapsed_s = salinometer_times.elapsed_s(document)
    began_s = min((time_s for place, time_s in elapsed_s.items() if _counts(document.samples[place])), default=None)

    def time_of(place: int) -> float | None:
        if began_s is None:
            return place
        if place not in elapsed_s:
            return None
        return (elapsed_s[place] - began_s) / 3600

    return [
        sample.model_dump(include={"name", "is_standard", "rejected", "time_s", "utc_offset_s"})
        | {"time": time_of(place)}
        | {"ratio": bench.ratio(sample.readings_2rt) if kept(sample.readings_2rt) else None}
        | {"counts": _counts(sample), "remark": review.readings_remark(sample.readings_2rt), "suspect": False}
        for place, sample in enumerate(document.samples)
    ]


def _mark_bad_standards(standards: Sequence[ResultData]) -> None:
    for turn in ("opening", "between", "closing"):
        group = [each for each in standards if each["turn"] == turn]
        for each in group:
            each["suspect"] = abs(each["offset"] - median(other["offset"] for other in group)) > _BAD_STANDARD_RT


def _corrected(ratio: float, offset: float, standard_rt: float, correction: Correction) -> float:
    """A sample's Rt, when the standard, whose true ratio is `standard_rt`, reads low by `offset`."""
    if correction == "gain":
        return ratio * standard_rt / (standard_rt - offset)
    return ratio + offset


def evaluate(document: SalinometerDocument) -> ResultData:
    refuse(problems(document))
    bench, bath_c, expected = (
        CalibrationBench(document.instruments),
        document.bath_temperature_c.value,
        _expected_rt(document),
    )
    entries = _entries(document, bench)
    used = sorted((entry for entry in entries if entry["counts"]), key=lambda entry: entry["time"])
    standards, times = [e for e in used if e["is_standard"]], [e["time"] for e in used if not e["is_standard"]]
    for each in standards:
        is_first, is_last = (all(compare(each["time"], t) for t in times) for compare in (operator.le, operator.ge))
        each |= {
            "offset": expected - each["ratio"],
            "turn": "opening" if is_first else "closing" if is_last else "between",
        }
    _mark_bad_standards(standards)
    turns = {each["turn"] for each in standards}
    # Standards that were read one after another cannot tell a drift over the hours that follow.
    has_drift = len(turns) > 1
    start, slope = _line(standards) if has_drift else (fmean(each["offset"] for each in standards), 0.0)
    constant = ([each for each in standards if each["turn"] == "opening"] or standards[:1])[-1]["offset"]
    residuals = [each["offset"] - start - slope * each["time"] for each in standards]
    scatter = stdev(residuals) if len(standards) > 2 else 0
    offset_u = max(scatter, bench.u("salinometer", Measured(value=2)) / 2) / math.sqrt(len(standards) / len(turns))

    def salinity(rt: float) -> float:
        return float(pss78.from_rt(rt, bath_c))

    for entry, sample in zip(entries, document.samples, strict=True):
        if entry["ratio"] is None or entry["time"] is None:
            continue
        ratio, offset = entry["ratio"], start + slope * entry["time"]
        by_gain, by_offset = _corrected(ratio, offset, expected, "gain"), _corrected(ratio, offset, expected, "offset")
        corrected = by_gain if document.correction == "gain" else by_offset
        entry |= {
            "standard_offset": offset,
            "correction": corrected - ratio,
            "corrected_ratio": corrected,
            "practical_salinity": salinity(corrected),
            "salinity_by_constant": salinity(_corrected(ratio, constant, expected, document.correction)),
            "gain_effect": salinity(by_gain) - salinity(by_offset),
        }
        entry["drift_effect"] = entry["practical_salinity"] - entry["salinity_by_constant"]
        own_u = bench.ratio_u(sample.readings_2rt)
        standard_u = math.hypot(offset_u, document.standard_k15.u or 0)
        if document.correction == "gain":
            standard_u *= ratio / expected
        entry["u"] = salinity(ratio + math.hypot(own_u, standard_u)) - salinity(ratio)
        if sample.flask_full_g and entry["counts"]:
            # In a calibration, the salinometer's gain cancels; so it is the gain that the standard sets here.
            read_u = math.hypot(own_u, offset_u)
            entry["linearity"] = linearity.point(sample, salinity(expected), by_gain, read_u, bath_c, bench)
    given = document.conditions
    result = {
        "standard": document.standard,
        "standard_k15": document.standard_k15.value,
        "standard_rt": expected,
        "correction": document.correction,
        "is_timed": any(entry["time_s"] is not None for entry in used),
        "offset": start + slope * standards[0]["time"],
        "drift_per_time": -slope if has_drift else None,  # of the readings, which is against that of the correction
        "drift": -slope * (used[-1]["time"] - used[0]["time"]) if has_drift else None,
        "constant_correction": constant,
        "largest_drift_effect": max((abs(e["drift_effect"]) for e in used if not e["is_standard"]), default=0),
        "conditions": {
            name: as_data(judge_change(before, after, getattr(document.limits, name)))
            for name, before, after in (
                ("standby", given.standby_start, given.standby_end),
                ("zero", given.zero_start, given.zero_end),
            )
            if before and after
        },
        "samples": entries,
        "linearity": sorted(
            (entry["linearity"] | {"name": entry["name"]} for entry in used if "linearity" in entry),
            key=lambda each: each["expected_salinity"],
        ),
        "figures": [],
        "missing_components": [],
    }
    flags = list(_flags(document, result, turns))
    warnings = [*messages(flags), *_warnings(result), *_gain_warnings(result), *salinometer_times.warnings(document)]
    return result | {"flags": flags, "warnings": warnings}


def _flags(document: SalinometerDocument, result: ResultData, turns: set[str]) -> Iterator[Flag]:
    for turn in (turn for turn in ("opening", "closing") if turn not in turns):
        known = "is not known" if result["drift"] is None else "is extrapolated"
        yield {"code": turn, "message": f"The run has no {turn} standard, so its drift {known}."}
    if abs(drift := 2 * (result["drift"] or 0)) > document.limits.drift:
        message = f"The readings drifted by {drift:+.6f} in 2·Rt; the limit is {document.limits.drift:.6f}."
        yield {"code": "drift", "message": message}
    yield from as_data(list(condition_flags({k: ConditionChange(**v) for k, v in result["conditions"].items()})))
    yield from as_data(list(CalibrationBench(document.instruments).lapse_flags(document.measured_date)))


def _warnings(result: ResultData) -> Iterator[str]:
    for place, entry in enumerate(result["samples"], 1):
        if entry["suspect"]:
            yield (
                f"The standard in row {place} is far from the other {entry['turn']} ones. "
                "It counts until it is rejected."
            )
        if entry["counts"] and entry["remark"]:
            yield f"{entry['name']}, in row {place}: the {entry['remark']}."
        if entry["counts"] and not pss78.DEFINED[0] <= entry["practical_salinity"] <= pss78.DEFINED[1]:
            yield f"{entry['name']} is outside 2 to 42, where PSS-78 is only extended."
    if unnoted := [name for name in ("standby", "zero") if name not in result["conditions"]]:
        yield f"Not noted at both the start and the end: {' and '.join(unnoted)}."
    if not result["is_timed"] and result["drift"] is not None:
        yield "The bottles have no times, so the drift is spread over them by their order."


def _gain_warnings(result: ResultData) -> Iterator[str]:
    """A check of linearity is always corrected as a gain, so the choice does not matter to its rows."""
    samples = [entry for entry in result["samples"] if entry["counts"] and "linearity" not in entry]
    affected = [entry for entry in samples if abs(entry["gain_effect"]) > entry["u"]]
    if not affected:
        return
    worst = max(affected, key=lambda entry: abs(entry["gain_effect"]))
    yield (
        f"Correcting as an offset and as a gain differ by more than u for {len(affected)} of {len(samples)} bottles, "
        f"by up to {abs(worst['gain_effect']):.4f} in salinity ({worst['name']}). "
        f"This run uses the {result['correction']}. Far from the standard's salinity, choose the gain unless the "
        "salinometer's error is known to be an offset."
    )
