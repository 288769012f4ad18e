"""Differences between the bottles of a batch: the `homogeneity` kind of document."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, stdev
from typing import Annotated, Literal, TypeAlias

from pydantic import Field
from scipy.special import fdtrc, stdtrit

from metrology.documents import (
    DocumentError,
    Flag,
    Measured,
    Name,
    Part,
    Path,
    Problem,
    Reason,
    ResultData,
    Whole,
    messages,
    refuse,
    repeats,
    within,
)
from metrology.rounding import signed, significant
from metrology.studies.trend import can_fit, fit
from metrology.studies.values import IDENTICAL, LARGEST, centred, unit_problems

METHOD_VERSION = "3"
Method: TypeAlias = Literal["anova", "single-sample", "standard-error"]
METHODS: dict[Method, str] = {
    "anova": "Analysis of variance (ISO 33405)",
    "single-sample": "Single sample (CCQM-K36)",
    "standard-error": "Standard error of the mean (the LNE paper)",
}
DESCRIBES_THE_MEAN = (
    "The standard error describes the mean of the bottles, not the one bottle that a customer has, "
    "and so understates u."
)
_USUAL_BOTTLES = 10
_ANOVA_KEYS = (
    "ss_between",
    "ss_within",
    "df_between",
    "df_within",
    "ms_between",
    "ms_within",
    "n0",
    "f",
    "p_value",
    "s_bb",
    "u_bb_min",
)


class Replicate(Measured):
    run: Name | None = Field(default=None, description="The values of each run are shifted to a common mean.")


class Bottle(Part):
    number: Whole = Field(ge=0, le=10**9, description="Its place in the filling order.")
    values: list[Annotated[Replicate, *within(-LARGEST, LARGEST, shape=Replicate, any_u=True)]] = Field(
        min_length=1, max_length=5000
    )
    time: float | None = Field(default=None, ge=-1e12, le=1e12, description="When it was measured, in any one unit.")
    unit: Name | None = None
    rejected: Reason | None = None


class HomogeneityDocument(Part):
    """Results on several bottles of one batch."""

    kind: Literal["homogeneity"]
    method: Method | None = Field(
        default=None, description=f"If absent, anova; or single-sample with one value a bottle. {DESCRIBES_THE_MEAN}"
    )
    bottles: list[Bottle] = Field(max_length=2000)
    about_line_in_time: bool = Field(default=False, description="For single-sample, where the values drift.")
    planned: list[Whole] = Field(default=[], max_length=2000, description="The bottles that were drawn.")
    unit: Name | None = None
    quantity: Name | None = None
    batch: Name | None = None


def _problems(document: HomogeneityDocument) -> Iterator[Problem]:
    used = {index: bottle for index, bottle in enumerate(document.bottles) if not bottle.rejected}
    for index in repeats([bottle.number for bottle in document.bottles]):
        yield Problem(("bottles", index, "number"), "This bottle is listed twice. Put all its values in one list.")
    if len(used) < 2:
        yield Problem(
            ("bottles",),
            f"Differences between bottles need at least two bottles, and there {'is one' if used else 'are none'}.",
        )
        return
    values: dict[Path, float] = {
        ("bottles", row, "values", place): each.value
        for row, bottle in used.items()
        for place, each in enumerate(bottle.values)
    }
    units: dict[Path, str | None] = {("bottles", row, "unit"): bottle.unit for row, bottle in used.items()}
    yield from unit_problems(values, units, document.unit)
    if len(set(values.values())) == 1:
        yield Problem(("bottles",), IDENTICAL)
    elif document.method == "anova" and len(values) == len(used):
        yield Problem(
            ("bottles",), "The method anova needs repeated values of a bottle. With one value each, use single-sample."
        )
    times = [bottle.time for bottle in used.values() if bottle.time is not None]
    if document.about_line_in_time and (len(times) < len(used) or not can_fit(times)):
        yield Problem(
            ("about_line_in_time",), "It needs a time for each of three or more bottles, and not all the same."
        )


def _offsets(bottles: Sequence[Bottle]) -> tuple[list[list[float]], float, int]:
    """Each bottle's values less the grand mean; that mean; and how many runs were shifted to it."""
    replicates = [each for bottle in bottles for each in bottle.values]
    offsets = centred([each.value for each in replicates])
    by_run = defaultdict(list)
    for each, offset in zip(replicates, offsets, strict=True):
        by_run[each.run].append(offset)
    means = {run: fmean(found) for run, found in by_run.items()}
    shifted = iter(offset - means[each.run] for each, offset in zip(replicates, offsets, strict=True))
    return (
        [[next(shifted) for _ in bottle.values] for bottle in bottles],
        replicates[0].value + fmean(offsets),
        len(by_run),
    )


def _separate_parts(bottles: Sequence[Bottle]) -> int:
    """How many sets of runs share no bottle. Shifting hides how those differ, at a degree of freedom each."""
    parts: list[set[str | None]] = []
    for runs in ({each.run for each in bottle.values} for bottle in bottles):
        parts = [*(part for part in parts if not part & runs), runs.union(*(part for part in parts if part & runs))]
    return len(parts)


def _anova(groups: Sequence[Sequence[float]], df_between: int, df_within: int) -> ResultData:
    """For values whose grand mean is zero."""
    total = sum(map(len, groups))
    if not df_within:
        return dict.fromkeys(_ANOVA_KEYS)
    means = [fmean(group) for group in groups]
    ss_between = math.fsum(len(group) * mean**2 for group, mean in zip(groups, means, strict=True))
    ss_within = math.fsum((value - mean) ** 2 for group, mean in zip(groups, means, strict=True) for value in group)
    ss_within = ss_within if ss_within > 1e-24 * ss_between else 0.0
    ms_between, ms_within = ss_between / df_between, ss_within / df_within
    n0 = (total - sum(len(group) ** 2 for group in groups) / total) / (len(groups) - 1)
    f = ms_between / ms_within if ms_within else None
    p_value = 0.0 if f is None else float(fdtrc(df_between, df_within, f))
    s_bb = math.sqrt(max(ms_between - ms_within, 0) / n0)
    u_bb_min = math.sqrt(ms_within / n0) * (2 / df_within) ** 0.25
    found = (ss_between, ss_within, df_between, df_within, ms_between, ms_within, n0, f, p_value, s_bb, u_bb_min)
    return dict(zip(_ANOVA_KEYS, found, strict=True))


def single_sample_factor(count: int, dof: int | None = None) -> float:
    """From the standard deviation of a few bottles to that of one more. Inferred from CCQM-K36's 2.61 for three.

    `dof` is that of the standard deviation: count − 1 unless it is given.
    """
    return float(stdtrit(dof or count - 1, (1 + 0.9545) / 2)) / 2 * math.sqrt(1 + 1 / count)


def _scatter(document: HomogeneityDocument, means: Sequence[float], between_dof: int) -> tuple[float, int]:
    """The standard deviation of the bottles' means, and its degrees of freedom. A line in time takes one of those."""
    if not document.about_line_in_time:
        return stdev(means) * math.sqrt((len(means) - 1) / between_dof), between_dof
    dof = between_dof - 1
    if dof < 1:
        message = "Too few bottles share a run: a line through them leaves no scatter to take u from."
        raise DocumentError(Problem(("about_line_in_time",), message))
    times = [bottle.time or 0 for bottle in document.bottles if not bottle.rejected]
    return fit(times, means).residual_sd * math.sqrt((len(means) - 2) / dof), dof


def outliers(values: Sequence[float]) -> set[int]:
    """The places of those that fail Grubbs's two-sided test at 5 %, one after another."""
    left, found = dict(enumerate(values)), set()
    while (count := len(left)) > 3 and (sd := stdev(left.values())):
        mean = fmean(left.values())
        furthest = max(left, key=lambda place: abs(left[place] - mean))
        t = float(stdtrit(count - 2, 1 - 0.05 / (2 * count)))
        if abs(left.pop(furthest) - mean) / sd <= (count - 1) * t / math.sqrt(count * (count - 2 + t**2)):
            break
        found.add(furthest)
    return found


def evaluate(document: HomogeneityDocument) -> ResultData:
    refuse(_problems(document))
    used = [bottle for bottle in document.bottles if not bottle.rejected]
    groups, mean, runs = _offsets(used)
    means, numbers, parts = [fmean(group) for group in groups], [each.number for each in used], _separate_parts(used)
    if not (dof := len(used) - parts):
        message = "No two bottles were measured in one run, so their differences cannot be told from the runs'."
        raise DocumentError(Problem(("bottles",), message))
    anova = _anova(groups, dof, sum(map(len, groups)) - len(used) - (runs - parts))
    sd, sd_dof = _scatter(document, means, dof)
    factor = single_sample_factor(dof + 1, sd_dof)
    by_method: dict[Method, float | None] = {
        "anova": max(anova["s_bb"], anova["u_bb_min"]) if anova["df_within"] else None,
        "single-sample": sd * factor,
        "standard-error": sd / math.sqrt(len(used)),
    }
    default: Method = "anova" if anova["df_within"] else "single-sample"
    method = document.method or default
    if (by_method[method] or 0) <= 1e-14 * abs(mean):
        message = "The bottles' means are identical, so this method finds no scatter to take u from."
        raise DocumentError(Problem(("bottles",), message))

    line = fit(numbers, means) if can_fit(numbers) else None
    suspects = {numbers[place] for place in outliers(means)}
    deviations = dict(zip(numbers, groups, strict=True))
    entries = []
    for bottle in document.bottles:
        own = deviations.get(bottle.number) or [each.value - mean for each in bottle.values]
        entries.append(
            {"number": bottle.number, "rejected": bottle.rejected, "suspect": bottle.number in suspects}
            | {
                "mean": mean + fmean(own),
                "deviation": fmean(own),
                "sd": stdev(own) if len(own) > 1 else None,
                "deviations": own,
            }
        )
    result = {
        "method": method,
        "default_method": default,
        "u": by_method[method],
        "dof": dof if method == "anova" else sd_dof,
        "u_by_method": by_method,
        "unit": document.unit,
        "mean": mean,
        "sd": sd,
        "factor": factor,
        "runs_shifted": runs if runs > 1 else 0,
        **anova,
        "trend": line and line.slope.test() | {"ends": [[x, line.at(x)] for x in (min(numbers), max(numbers))]},
        "bottles": entries,
    }
    result["flags"] = list(_flags(result))
    return result | {"warnings": [*messages(result["flags"]), *_warnings(document, result)]}


def _flags(result: ResultData) -> Iterator[Flag]:
    if result["ms_within"] == 0:
        causes = "they were entered twice, or their digits are too few to show the repeatability"
        yield {"code": "identical", "message": f"Each bottle's values are identical: {causes}."}
    if (trend := result["trend"]) and trend["significant"]:
        (_, first), (_, last) = trend["ends"]
        message = (
            "The values trend along the filling order, "
            f"by {significant(last - first)} from the first bottle to the last"
        )
        yield {"code": "filling-trend", "message": f"{message} (p = {trend['p_value']:.2g})."}


def _warnings(document: HomogeneityDocument, result: ResultData) -> Iterator[str]:
    # Not the result's `sd`, which may be about a line in time.
    sd = stdev(entry["deviation"] for entry in result["bottles"] if not entry["rejected"])
    for entry in result["bottles"]:
        if entry["suspect"]:
            yield (
                f"Bottle {entry['number']} is an outlier by Grubbs's test, "
                f"{signed(entry['deviation'] / sd, 1)} "
                "standard deviations from the mean. It counts until a person leaves it out."
            )
    if result["method"] == "standard-error":
        yield DESCRIBES_THE_MEAN
    if result["method"] == "anova" and result["dof"] + 1 < _USUAL_BOTTLES:
        yield f"The analysis of variance rests on {result['dof'] + 1} bottles; ten or more are usual."
    measured = {bottle.number for bottle in document.bottles}
    for numbers, what in (
        (set(document.planned) - measured, "drawn but not measured"),
        (measured - set(document.planned), "measured but not drawn"),
    ):
        if document.planned and numbers:
            yield f"These bottles were {what}: {', '.join(map(str, sorted(numbers)))}."
