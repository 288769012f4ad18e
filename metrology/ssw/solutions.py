"""The mass fraction of a KCl solution, from its weighings (Bacon et al. 2007, section 3; UNESCO 1979, Annex 2)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from metrology.bench import AirState
from metrology.documents import Measured
from metrology.instruments import CalibratedInstrument
from metrology.numeric import Real
from metrology.propagation import Source, vary
from metrology.ssw.bench import CalibrationBench
from metrology.ssw.document import KclSolution, KclStock, Reweighing, Role
from metrology.ssw.kcl import CRYSTAL_DENSITY_KG_M3, solution_density_kg_m3, standard_density_kg_m3
from metrology.weighing import buoyancy_factor, headspace_vapour_g

HEADSPACE = "Headspace volume"
_FLASK_DENSITY_KG_M3 = 2230.0  # borosilicate glass; matters only when the air changes before a reweighing


@dataclass(frozen=True, kw_only=True)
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
        """Grams of KCl in a kilogram of the solution."""
        return 1000 * self.kcl_mass_g / self.solution_mass_g


class Addition(NamedTuple):
    """What to pour in to reach a target, and what the balance will then show."""

    weight_g: float
    flask_full_g: float


def stock_of(flask: KclStock) -> str | None:
    """The name of the stock that a flask is diluted from; None if its KCl is weighed directly."""
    if isinstance(flask, KclSolution):
        return flask.stock
    return None


def required_keys(flask: KclStock) -> tuple[str, ...]:
    """The keys that a flask needs before `compose` can give its composition."""
    if stock_of(flask):
        return ("air", "headspace_cm3", "flask_empty_g", "flask_with_water_g", "flask_full_g")
    return ("air", "headspace_cm3", "scoop_full_g", "scoop_empty_g", "flask_with_kcl_g", "flask_full_g")


class _FlaskWeighings:
    """One flask's corrected inputs. The full flask is read only on demand, so an unfinished flask can be planned."""

    def __init__(self, flask: KclStock, bench: CalibrationBench) -> None:
        assert flask.air is not None and flask.headspace_cm3 is not None
        self.flask = flask
        self.bench = bench
        self.air = bench.air(flask.air)
        self.headspace_cm3 = vary(flask.headspace_cm3, Source(HEADSPACE, flask.name), bench.deviates)
        if stock_of(flask):
            self.tare_g = self.flask_weight_g("flask_empty_g")
        else:
            self.kcl_weight_g = self._scoop_weight_g("scoop_full_g") - self._scoop_weight_g("scoop_empty_g")
            self.kcl_mass_g = self.kcl_weight_g * buoyancy_factor(self.air.density_kg_m3, CRYSTAL_DENSITY_KG_M3)
            self.tare_g = self.flask_weight_g("flask_with_kcl_g") - self.kcl_weight_g

    def _weight_g(self, role: Role, reading: Measured, *, key: str, load: str) -> Real:
        weight_g = self.bench.read(role, reading, f"{self.flask.name}/{key}")
        # Every solution is weighed at the same loads, so more solutions do not lessen the calibration's error.
        if not isinstance(self.flask, KclSolution):
            load = f"stock/{load}"
        return weight_g + self.bench.calibration_error_g(role, load)

    def _scoop_weight_g(self, key: str) -> Real:
        return self._weight_g("kcl_balance", getattr(self.flask, key), key=key, load=key)

    def flask_weight_g(self, key: str) -> Real:
        return self._weight_g("solution_balance", getattr(self.flask, key), key=key, load=key)

    def reweighed_g(self, reweighing: Reweighing) -> Real:
        return self._weight_g("solution_balance", reweighing.flask_full_g, key="reweighing", load="flask_full_g")

    def liquid_buoyancy(self, air: AirState, solution_weight_g: Real) -> Real:
        if isinstance(self.flask, KclSolution):
            density_kg_m3 = standard_density_kg_m3(air.temperature_c)
        else:
            density_kg_m3 = solution_density_kg_m3(1000 * self.kcl_weight_g / solution_weight_g, air.temperature_c)
        return buoyancy_factor(air.density_kg_m3, density_kg_m3)

    def vapour_g(self, air: AirState) -> Real:
        return headspace_vapour_g(self.headspace_cm3, air.temperature_c)

    def water_mass_g(self) -> Real:
        factor = buoyancy_factor(self.air.density_kg_m3, solution_density_kg_m3(0, self.air.temperature_c))
        return (self.flask_weight_g("flask_with_water_g") - self.tare_g) * factor


def compose(flask: KclStock, bench: CalibrationBench, stocks_g_kg: Mapping[str, Real]) -> FlaskComposition:
    """The composition of a stock or a solution that has all its `required_keys`, after any reweighing.

    `stocks_g_kg` has the mass fraction of each stock, by its name. Masses are corrected for buoyancy (eq. 5a), and
    the solution's also for the vapour in the headspace (eq. 7a).
    """
    weighings = _FlaskWeighings(flask, bench)
    air = weighings.air
    solution_weight_g = weighings.flask_weight_g("flask_full_g") - weighings.tare_g
    contents_g = solution_weight_g * weighings.liquid_buoyancy(air, solution_weight_g)
    stock = stock_of(flask)
    if stock:
        kcl_weight_g = None
        # A difference of masses, not of weights: stock and water shrink a little on mixing.
        stock_mass_g = contents_g - weighings.water_mass_g()
        kcl_mass_g = stock_mass_g * stocks_g_kg[stock] / 1000
    else:
        kcl_weight_g = weighings.kcl_weight_g
        stock_mass_g = None
        kcl_mass_g = weighings.kcl_mass_g
    vapour_g = weighings.vapour_g(air)
    composition = FlaskComposition(
        air_density_kg_m3=air.density_kg_m3,
        kcl_weight_g=kcl_weight_g,
        stock_mass_g=stock_mass_g,
        kcl_mass_g=kcl_mass_g,
        solution_weight_g=solution_weight_g,
        vapour_g=vapour_g,
        solution_mass_g=contents_g - vapour_g,
    )
    if flask.reweighing is None:
        return composition
    return _after_evaporation(composition, weighings, flask.reweighing)


def _after_evaporation(first: FlaskComposition, weighings: _FlaskWeighings, reweighing: Reweighing) -> FlaskComposition:
    later_air = weighings.air
    if reweighing.air:
        later_air = weighings.bench.air(reweighing.air)
    # The empty flask has the same mass as before, but it weighs differently in different air.
    flask_mass_g = weighings.tare_g * buoyancy_factor(weighings.air.density_kg_m3, _FLASK_DENSITY_KG_M3)
    later_tare_g = flask_mass_g / buoyancy_factor(later_air.density_kg_m3, _FLASK_DENSITY_KG_M3)
    weight_g = weighings.reweighed_g(reweighing) - later_tare_g
    vapour_g = weighings.vapour_g(later_air)
    mass_g = weight_g * weighings.liquid_buoyancy(later_air, weight_g) - vapour_g
    return replace(
        first,
        solution_weight_g=weight_g,
        vapour_g=vapour_g,
        solution_mass_g=mass_g,
        evaporated_g=first.solution_mass_g - mass_g,
    )


def addition_for(
    flask: KclStock, target_g_kg: float, bench: CalibrationBench, stocks_g_kg: Mapping[str, float]
) -> Addition:
    """The water (for a dilution, the stock) that brings a flask to a target, in grams as the balance shows them.

    It is the inverse of `compose` (Bacon et al. 2007, section 3.3). The flask needs every key but `flask_full_g`.
    """
    weighings = _FlaskWeighings(flask, bench)
    vapour_g = weighings.vapour_g(weighings.air)
    stock = stock_of(flask)
    if stock:
        start_g = weighings.flask_weight_g("flask_with_water_g")
        water_g = weighings.water_mass_g()
        contents_g = water_g + target_g_kg * (water_g - vapour_g) / (stocks_g_kg[stock] - target_g_kg)
    else:
        start_g = weighings.flask_weight_g("flask_with_kcl_g")
        contents_g = 1000 * weighings.kcl_mass_g / target_g_kg + vapour_g
    full_g = weighings.tare_g + contents_g / weighings.liquid_buoyancy(weighings.air, contents_g)

    balance = bench.instruments.get("solution_balance")
    displayed_start_g = _as_displayed(start_g, balance)
    displayed_full_g = _as_displayed(full_g, balance)
    return Addition(displayed_full_g - displayed_start_g, displayed_full_g)


def _as_displayed(weight_g: float, balance: CalibratedInstrument | None) -> float:
    """The operator watches the display, so the balance's correction comes off again."""
    if balance is None:
        return weight_g
    return (weight_g - balance.correction) / (1 + balance.relative_correction)
