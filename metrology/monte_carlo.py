"""The Monte Carlo check of a GUM result (JCGM 101:2008)."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from multiprocessing import cpu_count
from statistics import NormalDist

import numpy as np
from pydantic import Field

from metrology.documents import Part, Whole
from metrology.numeric import Real
from metrology.propagation import Deviates, Model, Source
from metrology.results import Notice

_CHUNK = 50_000  # bounds memory; changing it changes what a seed gives
_COVERAGE = 0.95
THREADS = min(cpu_count(), 4)  # each holds a chunk of every input


class MonteCarlo(Part):
    """A request for the check. The same seed gives the same draws."""

    seed: Whole = Field(default=1, ge=0, lt=2**53)
    draws: Whole = Field(default=200_000, ge=10_000, le=10_000_000)


@dataclass(frozen=True, kw_only=True)
class MonteCarloCheck:
    """The model's distribution beside the GUM's. Values and uncertainties are in the unit of the result."""

    seed: int
    """The same seed gives the same draws."""
    draws: int
    """How many times the model was evaluated."""
    value: float
    """The mean of the draws."""
    u: float
    """The standard deviation of the draws."""
    interval_95: list[float]
    """The 2.5 % and 97.5 % quantiles of the draws."""
    gum_u: float
    """The standard uncertainty by the GUM's first-order law."""
    gum_interval_95: list[float]
    """The GUM's value ± 1.96 u."""
    tolerance: float
    """The numerical tolerance of JCGM 101, section 7.9.2, for one significant digit of u."""
    supports_gum: bool
    """Whether both ends of the two intervals agree within the tolerance."""


def check(model: Model, request: MonteCarlo, *, value: float, u: float) -> MonteCarloCheck:
    """Compare the model's 95 % interval with the GUM's value ± 1.96 u (JCGM 101, section 8).

    `value` and `u` are in the unit of the model's output, and u must be greater than zero.
    """
    offsets = _draw_offsets(model, request, value)
    mean = float(offsets.mean())
    sd = float(offsets.std(ddof=1))
    low, high = map(float, np.quantile(offsets, [(1 - _COVERAGE) / 2, (1 + _COVERAGE) / 2], overwrite_input=True))
    half_width = NormalDist().inv_cdf((1 + _COVERAGE) / 2) * u
    # Half a unit in the place of u's one significant digit (section 7.9.2).
    tolerance = 0.5 * 10.0 ** math.floor(math.log10(float(f"{u:.0e}")))
    return MonteCarloCheck(
        seed=request.seed,
        draws=request.draws,
        value=value + mean,
        u=sd,
        interval_95=[value + low, value + high],
        gum_u=u,
        gum_interval_95=[value - half_width, value + half_width],
        tolerance=tolerance,
        supports_gum=max(abs(low + half_width), abs(high - half_width)) <= tolerance,
    )


def warnings_from(outcome: MonteCarloCheck | None) -> list[Notice]:
    """One warning if the check was made and does not support the GUM's interval; otherwise none."""
    if outcome is None or outcome.supports_gum:
        return []
    message = "The Monte Carlo 95 % interval differs from the GUM interval by more than the numerical tolerance."
    return [Notice("monte-carlo-differs", message)]


def _draw_offsets(model: Model, request: MonteCarlo, value: float) -> Real:
    """An array of the model's output less `value`, one for each draw."""
    offsets = np.empty(request.draws)
    starts = range(0, request.draws, _CHUNK)

    def fill(start: int, seed: np.random.SeedSequence) -> None:
        chunk = offsets[start : start + _CHUNK]
        chunk[:] = model(_random_deviates(np.random.default_rng(seed), len(chunk))) - value

    # Each chunk has its own seed and its own place, so the number of threads cannot change the result.
    with ThreadPoolExecutor(THREADS) as pool:
        list(pool.map(fill, starts, np.random.SeedSequence(request.seed).spawn(len(starts))))
    return offsets


def _random_deviates(generator: np.random.Generator, size: int) -> Deviates:
    """Draws with mean 0 and standard deviation 1. A source that is asked for again gives the same draws."""

    @cache
    def deviate(source: Source) -> Real:
        if source.distribution == "rectangular":
            return generator.uniform(-math.sqrt(3), math.sqrt(3), size)
        if source.distribution == "triangular":
            return generator.triangular(-math.sqrt(6), 0, math.sqrt(6), size)
        return generator.standard_normal(size)

    return deviate
