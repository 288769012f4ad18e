"""The uncertainty of a Harned cell's pH_T, from the standard uncertainties in the LNE paper's Table S3."""

import math
from collections.abc import Iterator
from functools import partial

from metrology.documents import Measured, parse
from metrology.harned.cell import Bath, Potential, acidity, apparent_potential_v, nernst_slope_v
from metrology.harned.document import StepConditions
from metrology.numeric import Real, log10
from metrology.propagation import Deviates, Model, Source, contributions
from seawater_rm.validation.buffers import TABLE_1, prepared
from seawater_rm.validation.checks import (
    Misprint,
    PublishedTable,
    PublishedValue,
    WiderTolerance,
    budget,
    for_rounded_inputs,
)

_SOURCE = "LNE, Table S3"
_TABLE_S3 = {  # u of the extrapolation, the electrodes, E′ and E°*, in V; and of pH_T
    15: ("4.71e-5", "9.99e-5", "3.93e-5", "1.17e-4", "2.09e-3"),
    25: ("2.08e-5", "1.03e-4", "4.09e-5", "1.13e-4", "1.95e-3"),
    30: ("8.25e-6", "9.33e-5", "4.21e-5", "1.03e-4", "1.76e-3"),
}


def _cell(temperature_c: float, measured_v: float, deviates: Deviates) -> tuple[Real, Real]:
    """The corrected potential and the Nernst slope, in V.

    The paper prints no pressure, depth or density, so these are nominal.
    """
    step = parse(StepConditions, {"temperature_c": temperature_c, "depth_m": 0.05, "density_kg_m3": 1023})
    bath = Bath(step, deviates)
    potential = Potential(Measured(value=measured_v), None, None)
    return bath.emf_v(potential, Measured(value=101_325)), bath.slope_v


def _u(model: Model) -> float:
    return math.hypot(*contributions(model).values())


def _e_prime_u_v(temperature_c: int) -> float:
    chloride = prepared().number("chloride_molality_mol_kg")

    def model(deviates: Deviates) -> Real:
        # E′ is linear in the potential, so the potential's size does not matter to its u.
        emf_v, slope_v = _cell(temperature_c, 0, deviates)
        hcl = 0.01 + 1.43e-5 * deviates(Source("HCl"))
        return apparent_potential_v(emf_v, slope_v, hcl, chloride + 1.87e-4 * deviates(Source("Chloride")))

    return _u(model)


def _ph_u(temperature_c: int, star_u_v: float) -> float:
    buffer = prepared()
    chloride = buffer.number("chloride_molality_mol_kg")
    water = buffer.number("water_mass_fraction", "pure-seawater")
    star_v, ph_t = map(float, TABLE_1[temperature_c])
    measured_v = star_v + nernst_slope_v(temperature_c) * (ph_t - math.log10(chloride / water))

    def model(deviates: Deviates) -> Real:
        emf_v, slope_v = _cell(temperature_c, measured_v, deviates)
        reference_v = star_v + star_u_v * deviates(Source("E°*"))
        acidity_function = acidity(emf_v, reference_v, slope_v, chloride + 1.78e-4 * deviates(Source("Chloride")))
        return acidity_function - log10(water + 9.25e-6 * deviates(Source("Water")))

    return _u(model)


def _checks() -> Iterator[PublishedValue]:
    for temperature_c, (*parts, star_u, ph_u) in _TABLE_S3.items():
        star = budget(*map(float, parts))
        yield PublishedValue(_SOURCE, f"u of E°* at {temperature_c} °C", "V", star_u, star.at("u"))
        if temperature_c == 25:
            about = WiderTolerance("5", "The paper says “about 80 %”, which is one digit.")
            share = star.at("components", 1, "share", times=100)
            yield PublishedValue("LNE, section 4.3", "The electrodes' share of its variance", "%", "80", share, about)
        wider = None
        if temperature_c in (15, 25):
            wider = for_rounded_inputs("0.014e-3")
        yield PublishedValue(
            _SOURCE, f"u of pH_T at {temperature_c} °C", "", ph_u, partial(_ph_u, temperature_c, float(star_u)), wider
        )


def tables() -> Iterator[PublishedTable]:
    """The published values that ours must agree with."""
    yield PublishedTable(
        "TRIS buffer: Harned cells",
        list(_checks()),
        "The paper prints no cell potentials, so its E°* and pH_T cannot be recomputed. Its uncertainties are "
        "propagated at the values of Table 1, in a cell at a nominal pressure, depth and density.",
    )


def misprints() -> Iterator[Misprint]:
    """What is wrong in the sources, and what we do about it."""
    yield Misprint(
        _SOURCE,
        "The u of E′ does not follow exactly from the table's other entries. The paper prints neither its cells' "
        "conditions nor how it correlates the temperature's effects.",
        "We propagate through eq. S6, which gives up to about 2 % more.",
        [
            PublishedValue(
                _SOURCE, f"u of E′ at {temperature_c} °C", "V", published, partial(_e_prime_u_v, temperature_c)
            )
            for temperature_c, (_, _, published, _, _) in _TABLE_S3.items()
        ],
    )
