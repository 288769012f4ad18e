"""What a TRIS buffer is made of, and what follows from a solution's amount contents."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

from metrology.numeric import Real, log10

Solute: TypeAlias = Literal["HCl", "NaCl", "KCl", "CaCl2", "MgCl2", "Na2SO4", "TRIS"]
Convention: TypeAlias = Literal["pure-seawater", "actual", "dickson-1993", "clegg-2022"]
Contents: TypeAlias = Mapping[Solute, Real]  # in moles a kilogram, of solution or of water as the name says

WATER_G_MOL = 18.01528
_WATER_KG_M3 = 998.2


class Substance(NamedTuple):
    """A solute. Its molar mass is the one that reproduces the LNE paper's Table S2."""

    formula: str
    molar_mass_g_mol: float
    chlorides: int
    density_slope_kg_m3: float  # what a mass fraction of 1 would add to water's; rough, and only for buoyancy


SOLUTES: dict[Solute, Substance] = {
    "HCl": Substance("HCl", 36.4609, 1, 490),
    "NaCl": Substance("NaCl", 58.4428, 1, 730),
    "KCl": Substance("KCl", 74.5513, 1, 650),
    "CaCl2": Substance("CaCl₂", 110.984, 2, 850),
    "MgCl2": Substance("MgCl₂", 95.211, 2, 850),
    "Na2SO4": Substance("Na₂SO₄", 142.0421, 0, 930),
    "TRIS": Substance("TRIS", 121.135, 0, 270),
}


class Crystal(NamedTuple):
    """A salt as it is weighed: a solute, with its water of crystallisation."""

    formula: str
    solute: Solute
    waters: int
    density_kg_m3: float  # rough, and only for buoyancy

    @property
    def molar_mass_g_mol(self) -> float:
        """The molar mass with the water of crystallisation."""
        return SOLUTES[self.solute].molar_mass_g_mol + self.waters * WATER_G_MOL


Salt: TypeAlias = Literal["NaCl", "KCl", "CaCl2", "CaCl2.2H2O", "MgCl2", "MgCl2.6H2O", "Na2SO4", "TRIS"]
SALTS: dict[Salt, Crystal] = {
    "NaCl": Crystal("NaCl", "NaCl", 0, 2170),
    "KCl": Crystal("KCl", "KCl", 0, 1990),
    "CaCl2": Crystal("CaCl₂", "CaCl2", 0, 2150),
    "CaCl2.2H2O": Crystal("CaCl₂·2H₂O", "CaCl2", 2, 1850),
    "MgCl2": Crystal("MgCl₂", "MgCl2", 0, 2320),
    "MgCl2.6H2O": Crystal("MgCl₂·6H₂O", "MgCl2", 6, 1570),
    "Na2SO4": Crystal("Na₂SO₄", "Na2SO4", 0, 2660),
    "TRIS": Crystal("TRIS", "TRIS", 0, 1350),
}

DEFAULT_CONVENTION: Convention = "pure-seawater"
CONVENTIONS: dict[Convention, str] = {
    "pure-seawater": "Pure artificial seawater: no TRIS, and HCl counted as NaCl",
    "actual": "The actual buffer, TRIS included (Pratt 2014)",
    "dickson-1993": "1 − 0.00106 S (Dickson 1993)",
    "clegg-2022": "1 − 0.00100198 S (Clegg et al. 2022)",
}


def solutes_kg(contents: Contents) -> Real:
    """The mass of the solutes in kg, for each kilogram of the solution or the water that the contents refer to."""
    return sum(amount * SOLUTES[solute].molar_mass_g_mol for solute, amount in contents.items()) / 1000


def amount_contents(molalities: Contents) -> Contents:
    """From moles a kilogram of water to moles a kilogram of solution.

    >>> round(amount_contents({"NaCl": 1})["NaCl"], 4)
    0.9448
    """
    solution_kg = 1 + solutes_kg(molalities)
    return {solute: molality / solution_kg for solute, molality in molalities.items()}


def molalities(contents: Contents) -> Contents:
    """From moles a kilogram of solution to moles a kilogram of water.

    That is always the actual water, whatever convention pH_T is stated in.

    >>> round(molalities(amount_contents({"NaCl": 1}))["NaCl"], 12)
    1.0
    """
    water_kg = 1 - solutes_kg(contents)
    return {solute: content / water_kg for solute, content in contents.items()}


def chloride(contents: Contents) -> Real:
    """The chloride of all the solutes together, in the unit of the contents.

    >>> chloride({"NaCl": 0.5, "MgCl2": 0.25, "TRIS": 0.08})
    1.0
    """
    return sum(amount * SOLUTES[solute].chlorides for solute, amount in contents.items() if SOLUTES[solute].chlorides)


def water_mass_fractions(contents: Contents, salinity: float | None) -> dict[Convention, Real]:
    """The mass fraction of water by each of the `CONVENTIONS`, from amount contents in mol/kg.

    The default is the LNE paper's eq. 3. Those that need the nominal salinity are left out without one.
    """
    seawater: dict[Solute, Real] = {
        solute: content for solute, content in contents.items() if solute not in ("HCl", "TRIS")
    }
    seawater["NaCl"] = contents.get("NaCl", 0) + contents.get("HCl", 0)
    fractions: dict[Convention, Real] = {"pure-seawater": 1 - solutes_kg(seawater), "actual": 1 - solutes_kg(contents)}
    if salinity is not None:
        fractions["dickson-1993"] = 1 - 0.00106 * salinity
        fractions["clegg-2022"] = 1 - 0.00100198 * salinity
    return fractions


def ph_shift(chosen: float, other: float) -> float:
    """What pH_T gains if it is stated with the `other` water mass fraction in place of the `chosen` one.

    >>> round(ph_shift(0.965233, 0.956802), 4)
    0.0038
    """
    return float(log10(chosen / other))


def solution_density_kg_m3(contents: Contents) -> Real:
    """An estimate from amount contents, near 20 °C and up to about 150 g/kg. Its 1 % is good enough for buoyancy."""
    return _WATER_KG_M3 + sum(
        SOLUTES[solute].density_slope_kg_m3 * solutes_kg({solute: content}) for solute, content in contents.items()
    )
