"""The hierarchical models of NIST's Consensus Builder and Decision Tree, by integration. Nothing is sampled.

A result is μ + λ + ε. The laboratory's effect λ is Gaussian or Laplace, with standard deviation τ. The error ε is
Gaussian, with variance s² + σ². The true standard uncertainty s is the stated u, unless u has degrees of freedom.
λ is integrated in closed form, and each s on nodes of its own. That leaves a grid of μ and ln τ.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import erfcx

from metrology.comparison.consensus import Consensus, Numbers, Pool, dersimonian_laird
from metrology.comparison.counted import Results
from metrology.comparison.document import Prior
from metrology.comparison.quadrature import Axis, Span

_MAD_TO_SD = 1.4826
_S_STEPS = np.linspace(-6, 24, 41)  # of √(2ν)·ln(s/u)
_MU_REACH = 1e5  # times half the interquartile range
_LN_TAU_REACH = 16
_FINE_NODES = (161, 81)  # of μ and of ln τ
_COARSE_NODES = (41, 21)
_MOST_COARSE_PASSES = 60  # one or two suffice, unless the results differ by many powers of ten

# From a result's distance to μ, the variance of its error, and τ: its likelihood as exp(exponent)·factor.
Likelihood: TypeAlias = Callable[[Numbers, Numbers, Numbers], tuple[Numbers, Numbers]]


def gauss(distance: Numbers, variance: Numbers, tau: Numbers) -> tuple[Numbers, Numbers]:
    """The `Likelihood` with Gaussian effects, but for a constant."""
    precision = 1 / (variance + tau**2)
    return distance**2 * (-precision / 2), np.sqrt(precision)


def laplace(distance: Numbers, variance: Numbers, tau: Numbers) -> tuple[Numbers, Numbers]:
    """The `Likelihood` with Laplace effects, but for a constant.

    It is exp(−z²/2)·[erfcx((a − z)/√2) + erfcx((a + z)/√2)]/τ. Where z > a the first term would overflow, so it is
    taken as erfcx(−x) = 2·exp(x²) − erfcx(x), and exp(x²) joins the exponent.
    """
    z = np.abs(distance) / np.sqrt(variance)
    a = np.sqrt(2 * variance) / tau
    x = (z - a) / math.sqrt(2)
    near = erfcx(np.abs(x))
    far = erfcx((z + a) / math.sqrt(2))
    is_in_tail = x > 0
    exponent = np.where(is_in_tail, a * (a / 2 - z), -(z**2) / 2)
    factor = np.where(is_in_tail, 2 + np.exp(-(x**2)) * (far - near), near + far)
    return exponent, factor / tau


class _Errors(NamedTuple):
    """The variances that one result's error may have, and how probable each is before its value is seen."""

    variances: Numbers
    log_weights: Numbers


def _errors(u: float, dof: float, median_u: float, dispersion: float) -> _Errors:
    """With degrees of freedom, ν·u²/s² is χ²(ν), and s is half-Cauchy with the median of all u."""
    if math.isinf(dof):
        return _Errors(np.array([u**2 + dispersion**2]), np.zeros(1))
    ln_ratio = _S_STEPS / math.sqrt(2 * dof)
    s = u * np.exp(ln_ratio)
    log_likelihood = -dof * (ln_ratio + np.expm1(-2 * ln_ratio) / 2)
    log_prior = ln_ratio - np.log1p((s / median_u) ** 2)  # of ln s
    return _Errors(s**2 + dispersion**2, log_likelihood + log_prior)


class _Model:
    """The posterior density of μ and ln τ. Values are reckoned from their median."""

    def __init__(self, results: Results, likelihood: Likelihood, prior: Prior) -> None:
        self.likelihood = likelihood
        self.prior = prior
        self.origin = float(np.median(results.values))
        self.values = results.values - self.origin
        median_u = float(np.median(results.us))
        self.errors = []
        for u, dof in zip(results.us, results.dofs, strict=True):
            self.errors.append(_errors(u, dof, median_u, results.dispersion))
        self.tau_scale = _scale_or(_MAD_TO_SD * float(np.median(np.abs(self.values))), median_u)
        self.mu_scale = _scale_or(float(self.values.std(ddof=1)), median_u)

    def masses(self, mu: Axis, ln_tau: Axis) -> Numbers:
        """The probability of each node of the grid: a row for each μ, and a column for each ln τ."""
        tau = np.exp(ln_tau.nodes)
        log_tau_prior = ln_tau.nodes - np.log1p((tau / self.tau_scale) ** 2)  # of ln τ
        log_masses = np.add.outer(self._log_mu_prior(mu) + mu.log_widths, log_tau_prior + ln_tau.log_widths)
        offsets = mu.offsets
        for value, errors in zip(self.values, self.errors, strict=True):
            distance = (value - mu.centre) - offsets
            # The three axes are s, μ and τ.
            exponent, factor = self.likelihood(distance[:, None], errors.variances[:, None, None], tau)
            exponent += errors.log_weights[:, None, None]
            largest = exponent.max(axis=0)
            log_masses += largest + np.log((np.exp(exponent - largest) * factor).sum(axis=0))
        masses: Numbers = np.exp(log_masses - log_masses.max())
        return masses / float(masses.sum())

    def _log_mu_prior(self, mu: Axis) -> Numbers:
        if self.prior == "consensus-builder":
            return np.zeros_like(mu.ts)
        standardised = (mu.nodes - float(self.values.mean())) / self.mu_scale
        return -2 * np.log1p(standardised**2)


def _scale_or(scale: float, median_u: float) -> float:
    """A prior's scale from the values. Where they are equal, but for rounding, it is the median of their u."""
    if scale < 1e-12 * median_u:
        return median_u
    return scale


def _axes(mu: Span, ln_tau: Span, counts: tuple[int, int]) -> tuple[Axis, Axis]:
    return Axis.over(mu, counts[0], _MU_REACH * mu.scale), Axis.over(ln_tau, counts[1], _LN_TAU_REACH)


def _locate(model: _Model, variances: Numbers) -> tuple[Span, Span]:
    """Where μ and ln τ lie. Each coarse pass starts from the last one's finding, until it finds the same."""
    start = dersimonian_laird(model.values, variances)
    mu = Span(start.value, start.u0)
    ln_tau = Span(math.log(start.tau or model.tau_scale), 1.5 / math.sqrt(len(variances)))
    passes = 0
    is_settled = False
    while not is_settled and passes < _MOST_COARSE_PASSES:
        mu_axis, ln_tau_axis = _axes(Span(mu.centre, mu.scale), Span(ln_tau.centre, ln_tau.scale), _COARSE_NODES)
        masses = model.masses(mu_axis, ln_tau_axis)
        of_mu = masses.sum(axis=1)
        of_ln_tau = masses.sum(axis=0)
        found_mu = mu_axis.span(of_mu, of_mu * mu_axis.offsets**2)
        found_ln_tau = ln_tau_axis.span(of_ln_tau, of_ln_tau * np.exp(2 * ln_tau_axis.offsets))
        passes += 1
        is_settled = passes >= 2 and found_mu.is_near(mu) and found_ln_tau.is_near(ln_tau)
        mu, ln_tau = found_mu, found_ln_tau
    return mu, ln_tau


def hierarchical(results: Results, likelihood: Likelihood, prior: Prior) -> Consensus:
    """μ's posterior mean, standard deviation and 95 % interval, and τ's median, from three or more results.

    u₀ is never below that of the weighted mean. Where it is raised to that, the interval is stretched alike.
    """
    model = _Model(results, likelihood, prior)
    mu, ln_tau = _axes(*_locate(model, results.variances), _FINE_NODES)
    masses = model.masses(mu, ln_tau)
    of_mu = masses.sum(axis=1)
    of_ln_tau = masses.sum(axis=0)

    mean_offset = float(of_mu @ mu.offsets)
    sd = math.sqrt(of_mu @ (mu.offsets - mean_offset) ** 2)
    pool = Pool.of(results.values, results.variances)
    u0 = max(sd, math.sqrt(pool.variance))
    about_the_mean = mu._replace(centre=-mean_offset)
    below = -about_the_mean.quantile(of_mu, 0.025)
    above = about_the_mean.quantile(of_mu, 0.975)
    return Consensus(
        value=model.origin + mu.centre + mean_offset,
        u0=u0,
        pool=pool,
        tau=math.exp(ln_tau.quantile(of_ln_tau, 0.5)),
        mean_tau_squared=float(of_ln_tau @ np.exp(2 * ln_tau.nodes)),
        halves_95=(below * u0 / sd, above * u0 / sd),
    )
