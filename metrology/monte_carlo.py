"""The Monte Carlo check of a GUM result (JCGM 101:2008)."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from multiprocessing import cpu_count
from statistics import NormalDist

import numpy as np
from pydantic import Field

from metrology.documents import Part, ResultData, Whole
from metrology.numeric import Real
from metrology.propagation import Deviates, Model, Source

_CHUNK = 50_000  # bounds memory; changing it changes what a seed gives
_COVERAGE = 0.95
THREADS = min(cpu_count(), 4)  # each holds a chunk of every input


class MonteCarlo(Part):
    """A request for the check. The same seed gives the same draws."""

    seed: Whole = Field(default=1, ge=0, lt=2**53)
    draws: Whole = Field(default=200_000, ge=10_000, le=10_000_000)


def check(model: Model, request: MonteCarlo, *, value: float, u: float) -> ResultData:
    """Compare the model's 95 % interval with the GUM's value ± 1.96 u (JCGM 101, section 8)."""
    offsets = np.empty(request.draws)
    starts = range(0, request.draws, _CHUNK)

    def fill(start: int, seed: np.random.SeedSequence) -> None:
        chunk = offsets[start : start + _CHUNK]
        chunk[:] = model(_random_deviates(np.random.default_rng(seed), len(chunk))) - value

    # Each chunk has its own seed and its own place, so the number of threads cannot change the result.
    with ThreadPoolExecutor(THREADS) as pool:
        list(pool.map(fill, starts, np.random.SeedSequence(request.seed).spawn(len(starts))))
    mean, sd = float(offsets.mean()), float(offsets.std(ddof=1))
    low, high = map(float, np.quantile(offsets, [(1 - _COVERAGE) / 2, (1 + _COVERAGE) / 2], overwrite_input=True))
    half_width = NormalDist().inv_cdf((1 + _COVERAGE) / 2) * u
    # Half a unit in the place of u's one significant digit (section 7.9.2).
    tolerance = 0.5 * 10.0 ** math.floor(math.log10(float(f"{u:.0e}")))
    return {
        "seed": request.seed,
        "draws": request.draws,
        "value": value + mean,
        "u": sd,
        "interval_95": [value + low, value + high],
        "gum_u": u,
        "gum_interval_95": [value - half_width, value + half_width],
        "tolerance": tolerance,
        "supports_gum": max(abs(low + half_width), abs(high - half_width)) <= tolerance,
    }


def warnings_from(outcome: ResultData | None) -> list[str]:
    if outcome is None or outcome["supports_gum"]:
        return []
    return ["The Monte Carlo 95 % interval differs from the GUM interval by more than the numerical tolerance."]


def _random_deviates(generator: np.random.Generator, size: int) -> Deviates:
    @cache
    def deviate(source: Source) -> Real:
        if source.distribution == "rectangular":
            return generator.uniform(-math.sqrt(3), math.sqrt(3), size)
        if source.distribution == "triangular":
            return generator.triangular(-math.sqrt(6), 0, math.sqrt(6), size)
        return generator.standard_normal(size)

    return deviate
