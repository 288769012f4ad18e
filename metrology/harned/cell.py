"""One Harned cell, Pt | H₂ | solution | AgCl | Ag: from its reading to what each step wants of it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from scipy import constants

from metrology import bench
from metrology.air import ZERO_CELSIUS_K, saturation_pressure_pa
from metrology.bench import Use
from metrology.documents import DocumentError, Measured, Problem, required
from metrology.harned.document import (
    EMF_RANGES_V,
    HarnedDocument,
    LoggedSeries,
    MeasuredCell,
    StepConditions,
    StepName,
    emf_slip,
)
from metrology.harned.series import Hour, Hours
from metrology.numeric import Real, log10
from metrology.propagation import Deviates, Source, exact, vary

USES = {  # the LNE paper, section 2.1 and Table S3
    "voltmeter": Use("Cell potential", 10e-6, "V", 0.01),
    "bath_thermometer": Use("Bath temperature", 0.011, "°C", 5),
    "barometer": Use("Air pressure", 100.0, "Pa", 5000),
}
_DEPTH_U_M, _DENSITY_U_KG_M3 = 0.005, 0.02
_FARADAY_C_MOL = constants.e * constants.N_A


class HarnedBench(bench.Bench):
    uses = USES


def nernst_slope_v(temperature_c: Real) -> Real:
    """k = R·T·ln 10 / F; the temperature is on ITS-90."""
    return constants.R * (temperature_c + ZERO_CELSIUS_K) * math.log(10) / _FARADAY_C_MOL


def hydrogen_pressure(pressure_pa: Real, temperature_c: Real, depth_m: Real, density_kg_m3: Real) -> Real:
    """In units of 101 325 Pa, with the vapour pressure of pure water (the LNE paper's eq. S5)."""
    bubbler_pa = 0.4 * density_kg_m3 * constants.g * depth_m
    return (pressure_pa - saturation_pressure_pa(temperature_c) + bubbler_pa) / constants.atm


class Potential(NamedTuple):
    """A cell's raw mean, with its scatter and the hour that it was taken from, where those are known."""

    mean: Measured
    sd_v: float | None
    hour: Hour | None


def potential_of(cell: MeasuredCell, step: StepName) -> Potential:
    potential = _logged(cell, cell.series) if cell.series else _typed(cell)
    (low, high), value = EMF_RANGES_V[step], potential.mean.value
    if not low <= value <= high:
        message = f"{value:.9g} is outside {low} to {high} V. {emf_slip(value)}".strip()
        raise DocumentError(Problem(("series", "emf_v") if cell.series else ("emf_v",), message))
    return potential


def _typed(cell: MeasuredCell) -> Potential:
    if cell.emf_v is None:
        raise DocumentError(required("emf_v"))
    return Potential(cell.emf_v, cell.sd_uv.value * 1e-6 if cell.sd_uv else None, None)


def _logged(cell: MeasuredCell, series: LoggedSeries) -> Potential:
    if cell.emf_v or cell.sd_uv:
        message = "This cell has a logged series, which gives it. Use one or the other."
        raise DocumentError(Problem(("emf_v" if cell.emf_v else "sd_uv",), message))
    try:
        hour = Hours(series).from_point(series.first_point)
    except DocumentError as error:
        raise DocumentError(*(problem.under("series") for problem in error.problems)) from None
    return Potential(Measured(value=hour.mean_v), hour.sd_v, hour)


@dataclass(frozen=True)
class Bath:
    """What the cells of one step share."""

    step: StepConditions
    deviates: Deviates = exact

    @classmethod
    def of(cls, document: HarnedDocument, name: StepName) -> "Bath":
        own = document.steps.get(name, StepConditions())
        shared = ("temperature_c", "depth_m", "density_kg_m3")
        return cls(own.model_copy(update={key: getattr(own, key) or getattr(document, key) for key in shared}))

    def varied(self, deviates: Deviates) -> "Bath":
        return replace(self, deviates=deviates)

    @property
    def bench(self) -> HarnedBench:
        return HarnedBench(self.step.instruments, self.deviates)

    @cached_property
    def temperature_c(self) -> Real:
        assert self.step.temperature_c is not None
        return self.bench.read("bath_thermometer", self.step.temperature_c)

    @property
    def slope_v(self) -> Real:
        return nernst_slope_v(self.temperature_c)

    def potential_u_v(self, potential: Potential) -> float:
        """The meter's calibration and the hour's standard deviation (eq. S7). A u that is given is the whole of it."""
        scatter_v = (potential.sd_v or 0) if potential.mean.u is None else 0
        return math.hypot(self.bench.u("voltmeter", potential.mean), scatter_v)

    def hydrogen_pressure(self, pressure_pa: Measured) -> Real:
        assert self.step.depth_m is not None and self.step.density_kg_m3 is not None
        return hydrogen_pressure(
            self.bench.read("barometer", pressure_pa),
            self.temperature_c,
            vary(self.step.depth_m, Source("Depth of the hydrogen outlet"), self.deviates, _DEPTH_U_M),
            vary(self.step.density_kg_m3, Source("Density"), self.deviates, _DENSITY_U_KG_M3),
        )

    def emf_v(self, potential: Potential, pressure_pa: Measured) -> Real:
        """Corrected to 101 325 Pa of hydrogen (eq. 2b)."""
        measured_v = self.bench.read("voltmeter", Measured(value=potential.mean.value, u=self.potential_u_v(potential)))
        return measured_v - self.slope_v / 2 * log10(self.hydrogen_pressure(pressure_pa))


def standard_potential_v(emf_v: Real, slope_v: Real, molality_mol_kg: Real, activity_coefficient: Real) -> Real:
    """E°, from a cell of dilute HCl."""
    return emf_v + 2 * slope_v * log10(molality_mol_kg * activity_coefficient)


def apparent_potential_v(emf_v: Real, slope_v: Real, hcl_mol_kg: Real, chloride_mol_kg: Real) -> Real:
    """E′, from a cell of HCl in artificial seawater (eq. S6)."""
    return emf_v + slope_v * log10(hcl_mol_kg * chloride_mol_kg)


def acidity(emf_v: Real, reference_v: Real, slope_v: Real, chloride_mol_kg: Real) -> Real:
    """Against E° this is the acidity function (eq. 4). Against E°*, and less log ω, it is pH_T (eq. 2a)."""
    return (emf_v - reference_v) / slope_v + log10(chloride_mol_kg)
