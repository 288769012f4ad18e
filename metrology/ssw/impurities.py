"""The bound that a KCl lot's impurities put on its conductivity (Bacon et al. 2007, Table 1).

It is only indicative: the table's scale is about half of what the KCl line implies, and its sulphate
conductance appears to be per equivalent. Budgets therefore take the lot's stated uncertainty instead.
"""

from collections.abc import Sequence
from typing import NamedTuple

_SEAWATER_MS_CM = 43.0


class Ion(NamedTuple):
    """An ion, with its figures from Table 1."""

    conductance_s_cm2_mol: float
    molar_mass_g_mol: float

    def conductivity_ms_cm(self, content_ppm: float) -> float:
        """What the ion adds to the solution's conductivity, for its content in the KCl, on the table's scale."""
        return 1e-5 * content_ppm / self.molar_mass_g_mol * self.conductance_s_cm2_mol


IONS = {
    "nitrate": Ion(71.4, 62),
    "phosphate": Ion(92.8, 95),
    "sulphate": Ion(79.8, 96),
    "barium": Ion(130.0, 137.3),
    "lithium": Ion(38.7, 6.94),
    "sodium": Ion(50.1, 23),
}
_POTASSIUM = Ion(73.5, 39.1)
_CHLORIDE = Ion(76.3, 35.5)


def impurity_bound(contents_ppm: Sequence[tuple[Ion, float]]) -> float:
    """How far the impurities could move the conductivity, as a fraction of seawater's, without its sign.

    It is the conductivity of the ions minus that of an equal mass of KCl. Contents are in parts per million of the KCl.
    """
    half_ppm = sum(ppm for _, ppm in contents_ppm) / 2
    displaced_ms_cm = _POTASSIUM.conductivity_ms_cm(half_ppm) + _CHLORIDE.conductivity_ms_cm(half_ppm)
    added_ms_cm = sum(ion.conductivity_ms_cm(ppm) for ion, ppm in contents_ppm)
    return abs(added_ms_cm - displaced_ms_cm) / _SEAWATER_MS_CM
