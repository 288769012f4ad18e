"""PSS-78, EOS-80 and Reference Salinity."""

from collections.abc import Iterator
from functools import partial

from metrology.salinity import salinity_from_k15, salinity_from_rt
from seawater_rm.validation.checks import Misprint, PublishedTable, PublishedValue, SharedDocument, for_rounded_inputs

_UNESCO_1983 = "UNESCO 1983 †"
_PSS_78 = (  # R, t, p in dbar, S, Rt
    (1, 15, 0, "35.000000", None),
    (1.2, 20, 2000, "37.245628", "1.0568875"),
    (0.65, 5, 1500, "27.995347", "0.81705885"),
)
_EOS_80 = (  # S, t, p in dbar, density, secant bulk modulus
    (0, 5, 0, "999.96675", "20337.80375"),
    (35, 5, 0, "1027.67547", "22185.93358"),
    (35, 25, 10_000, "1062.53817", "27108.94504"),
)
_converted = partial(SharedDocument, "salinity", temperature_scale="IPTS-68")


def _salinities() -> Iterator[PublishedValue]:
    for ratio, temperature_c, pressure_dbar, salinity, rt in _PSS_78:
        forward = _converted(ratio=ratio, temperature_c=temperature_c, pressure_dbar=pressure_dbar).at(
            "practical_salinity"
        )
        yield PublishedValue(
            _UNESCO_1983, f"S at R {ratio}, {temperature_c} °C, {pressure_dbar} dbar", "", salinity, forward
        )
        if rt:
            inverse = _converted(practical_salinity=float(salinity), temperature_c=temperature_c).at(
                "salinometer_ratio"
            )
            yield PublishedValue(_UNESCO_1983, f"Rt at S {salinity}, {temperature_c} °C", "", rt, inverse)
    yield PublishedValue("Bacon, Table 3", "S at K₁₅ 1", "", "35.0000", lambda: salinity_from_k15(1))
    yield PublishedValue("Bacon, section 5", "S at K₁₅ 0.99995", "", "34.9980", lambda: salinity_from_k15(0.99995))
    yield PublishedValue(
        "Bacon, section 5",
        "Its change, for that ratio at 21 °C",
        "",
        "-7e-6",
        lambda: salinity_from_rt(0.99995, 21) - salinity_from_k15(0.99995),
    )
    standard = _converted(practical_salinity=35, temperature_c=15)
    reference = standard.at("reference_salinity_g_kg")
    chlorinity = standard.at("chlorinity_g_kg")
    yield PublishedValue("TEOS-10, appendix E", "Reference Salinity at S 35", "g/kg", "35.16504", reference)
    rounded = for_rounded_inputs("0.00011")
    yield PublishedValue("UNESCO 1979, Annex 1", "Chlorinity at S 35", "g/kg", "19.3740", chlorinity, rounded)


def _densities() -> Iterator[PublishedValue]:
    for salinity, temperature_c, pressure_dbar, density, modulus in _EOS_80:
        water = _converted(practical_salinity=salinity, temperature_c=temperature_c, pressure_dbar=pressure_dbar)
        where = f"S {salinity}, {temperature_c} °C, {pressure_dbar} dbar"
        yield PublishedValue(_UNESCO_1983, f"Density at {where}", "kg/m³", density, water.at("density_eos80_kg_m3"))
        yield PublishedValue(
            _UNESCO_1983, f"Bulk modulus at {where}", "bar", modulus, water.at("secant_bulk_modulus_bar")
        )


def tables() -> Iterator[PublishedTable]:
    """The published values that ours must agree with."""
    yield PublishedTable(
        "The salinity scale",
        [*_salinities(), *_densities()],
        "S is Practical Salinity. UNESCO's temperatures are on IPTS-68, and its densities and moduli are of EOS-80.",
    )


def misprints() -> Iterator[Misprint]:
    """What is wrong in the sources, and what we do about it."""
    yield Misprint(
        "UNESCO 1979",
        "It is the scale's draft. Its 32.4357 g/kg of KCl, its coefficients of seawater's conductivity against "
        "temperature, and its KCl temperature fit (4 × 10⁻⁶ away at 21 °C) were all replaced.",
        "We use 32.4356 g/kg, the coefficients of PSS-78, and the fit in Bacon's eq. 10b.",
    )
    yield Misprint(
        "UNESCO 1979, as scanned",
        "Powers are lost: the square in the term 0.397 Δ² of the KCl mass fraction, and t² and t³ in the bulk "
        "modulus's coefficient a.",
        "Of the first we use only the slope, 33.648 g/kg. In the second we restore the powers, which the check values "
        "of EOS-80 confirm.",
    )
