"""The mass fraction of a KCl solution, from its weighings (Bacon et al. 2007, section 3; UNESCO 1979, Annex 2)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from metrology.bench import AirState
from metrology.documents import Measured
from metrology.numeric import Real
from metrology.propagation import Source
from metrology.ssw.bench import CalibrationBench
from metrology.ssw.document import KclSolution, KclStock, Role
from metrology.ssw.kcl import CRYSTAL_DENSITY_KG_M3, solution_density_kg_m3, standard_density_kg_m3
from metrology.weighing import buoyancy_factor, headspace_vapour_g

HEADSPACE = "Headspace volume"
_FLASK_DENSITY_KG_M3 = 2230.0  # borosilicate glass; matters only when the air changes before a reweighing


@dataclass(frozen=True)
class FlaskComposition:
    """Every step from the weighings to the mass fraction. A weight is in air; a mass is corrected for buoyancy."""

    air_density_kg_m3: Real
    kcl_weight_g: Real | None  # None for a dilution
    stock_mass_g: Real | None  # None for a direct weighing
    kcl_mass_g: Real
    solution_weight_g: Real
    vapour_g: Real
    solution_mass_g: Real
    evaporated_g: Real | None = None

    @property
    def mass_fraction_g_kg(self) -> Real:
        return 1000 * self.kcl_mass_g / self.solution_mass_g


class Addition(NamedTuple):
    """What to pour in to reach a target, and what the balance will then show."""

    weight_g: float
    flask_full_g: float


def stock_of(flask: KclStock) -> str | None:
    return flask.stock if isinstance(flask, KclSolution) else None


def required_keys(flask: KclStock) -> tuple[str, ...]:
    if stock_of(flask):
        return ("air", "headspace_cm3", "flask_empty_g", "flask_with_water_g", "flask_full_g")
    return ("air", "headspace_cm3", "scoop_full_g", "scoop_empty_g", "flask_with_kcl_g", "flask_full_g")


class _Weighings:
    """One flask's corrected inputs. Each is read only when asked for, so an unfinished flask can be planned."""

    def __init__(self, flask: KclStock, bench: CalibrationBench) -> None:
        assert flask.air is not None and flask.headspace_cm3 is not None
        self.flask, self.bench = flask, bench
        self.air = bench.air(flask.air)
        self.headspace_cm3 = flask.headspace_cm3.value
        if flask.headspace_cm3.u:
            self.headspace_cm3 += flask.headspace_cm3.u * bench.deviates(Source(HEADSPACE, flask.name))
        if stock_of(flask):
            self.tare_g = self.weight("flask_empty_g")
        else:
            self.kcl_weight_g = self.weight("scoop_full_g") - self.weight("scoop_empty_g")
            self.kcl_mass_g = self.kcl_weight_g * buoyancy_factor(self.air.density_kg_m3, CRYSTAL_DENSITY_KG_M3)
            self.tare_g = self.weight("flask_with_kcl_g") - self.kcl_weight_g

    def weight(self, key: str, reading: Measured | None = None) -> Real:
        role: Role = "kcl_balance" if key.startswith("scoop") else "solution_balance"
        weight_g = self.bench.read(role, reading or getattr(self.flask, key), f"{self.flask.name}/{key}")
        # Every solution is weighed at the same loads, so more solutions do not lessen the calibration's error.
        load = "flask_full_g" if key == "reweighing" else key
        if not isinstance(self.flask, KclSolution):
            load = f"stock/{load}"
        return weight_g + self.bench.calibration_error_g(role, load)

    def liquid_buoyancy(self, air: AirState, solution_weight_g: Real) -> Real:
        if isinstance(self.flask, KclSolution):
            return buoyancy_factor(air.density_kg_m3, standard_density_kg_m3(air.temperature_c))
        density = solution_density_kg_m3(1000 * self.kcl_weight_g / solution_weight_g, air.temperature_c)
        return buoyancy_factor(air.density_kg_m3, density)

    def vapour_g(self, air: AirState) -> Real:
        return headspace_vapour_g(self.headspace_cm3, air.temperature_c)

    def water_mass_g(self) -> Real:
        factor = buoyancy_factor(self.air.density_kg_m3, solution_density_kg_m3(0, self.air.temperature_c))
        return (self.weight("flask_with_water_g") - self.tare_g) * factor


def compose(flask: KclStock, bench: CalibrationBench, stocks_g_kg: Mapping[str, Real]) -> FlaskComposition:
    """The composition of a fully weighed stock or solution, after any reweighing."""
    weighings = _Weighings(flask, bench)
    air = weighings.air
    weight_g = weighings.weight("flask_full_g") - weighings.tare_g
    contents_g = weight_g * weighings.liquid_buoyancy(air, weight_g)
    if stock := stock_of(flask):
        # A difference of masses, not of weights: stock and water shrink a little on mixing.
        kcl_weight_g, stock_mass_g = None, contents_g - weighings.water_mass_g()
        kcl_mass_g = stock_mass_g * stocks_g_kg[stock] / 1000
    else:
        kcl_weight_g, stock_mass_g, kcl_mass_g = weighings.kcl_weight_g, None, weighings.kcl_mass_g
    vapour_g = weighings.vapour_g(air)
    made = FlaskComposition(
        air.density_kg_m3, kcl_weight_g, stock_mass_g, kcl_mass_g, weight_g, vapour_g, contents_g - vapour_g
    )
    if flask.reweighing is None:
        return made

    later = bench.air(flask.reweighing.air) if flask.reweighing.air else air
    flask_mass_g = weighings.tare_g * buoyancy_factor(air.density_kg_m3, _FLASK_DENSITY_KG_M3)
    later_tare_g = flask_mass_g / buoyancy_factor(later.density_kg_m3, _FLASK_DENSITY_KG_M3)
    weight_g = weighings.weight("reweighing", flask.reweighing.flask_full_g) - later_tare_g
    vapour_g = weighings.vapour_g(later)
    mass_g = weight_g * weighings.liquid_buoyancy(later, weight_g) - vapour_g
    evaporated_g = made.solution_mass_g - mass_g
    return replace(
        made, solution_weight_g=weight_g, vapour_g=vapour_g, solution_mass_g=mass_g, evaporated_g=evaporated_g
    )


def addition_for(
    flask: KclStock, target_g_kg: float, bench: CalibrationBench, stocks_g_kg: Mapping[str, float]
) -> Addition:
    """The water (for a dilution, the stock) that brings a flask to a target: the inverse of `compose`."""
    weighings = _Weighings(flask, bench)
    vapour_g = weighings.vapour_g(weighings.air)
    if stock := stock_of(flask):
        start_g, water_g = weighings.weight("flask_with_water_g"), weighings.water_mass_g()
        contents_g = water_g + target_g_kg * (water_g - vapour_g) / (stocks_g_kg[stock] - target_g_kg)
    else:
        start_g = weighings.weight("flask_with_kcl_g")
        contents_g = 1000 * weighings.kcl_mass_g / target_g_kg + vapour_g
    weight_g = contents_g / weighings.liquid_buoyancy(weighings.air, contents_g)
    full_g = weighings.tare_g + weight_g
    # The operator watches the display, so the balance's correction comes off again.
    if balance := bench.instruments.get("solution_balance"):
        start_g, full_g = ((g - balance.correction) / (1 + balance.relative_correction) for g in (start_g, full_g))
    return Addition(full_g - start_g, full_g)
