"""The KCl line: the ratio that the standard solution would show (Bacon et al. 2007, section 4.1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from metrology.numeric import Real, mean
from metrology.ssw.kcl import STANDARD_G_KG


@dataclass(frozen=True, kw_only=True)
class KclLine:
    """Mass fraction regressed on ratio, because the mass fraction carries most of the error."""

    mass_fractions_g_kg: Sequence[Real]
    ratios: Sequence[Real]
    mean_g_kg: Real
    mean_ratio: Real
    slope_g_kg: Real
    ratio_sum_of_squares: Real

    @property
    def count(self) -> int:
        """The number of solutions in the line."""
        return len(self.ratios)

    def ratio_at(self, mass_fraction_g_kg: Real) -> Real:
        """The ratio that a solution of this mass fraction would show. The line holds from 32.2 to 32.6 g/kg."""
        return self.mean_ratio + (mass_fraction_g_kg - self.mean_g_kg) / self.slope_g_kg

    def leverage(self, ratio: float) -> float:
        """The variance of the line at a ratio, over that of one solution."""
        return float(1 / self.count + (ratio - self.mean_ratio) ** 2 / self.ratio_sum_of_squares)

    def residuals(self) -> list[float]:
        """Each solution's ratio minus the line's, in the order of the solutions."""
        points = zip(self.mass_fractions_g_kg, self.ratios, strict=True)
        return [ratio - self.ratio_at(mass_fraction_g_kg) for mass_fraction_g_kg, ratio in points]

    def residual_sd(self) -> float:
        """The standard deviation of the residuals, in ratio. It needs three solutions or more."""
        return math.hypot(*self.residuals()) / math.sqrt(self.count - 2)

    def delta_r(self) -> float:
        """The standard error of the line at the standard mass fraction, in ratio (eq. 9)."""
        return self.residual_sd() * math.sqrt(self.leverage(self.ratio_at(STANDARD_G_KG)))


def fit_line(mass_fractions_g_kg: Sequence[Real], ratios: Sequence[Real]) -> KclLine:
    """The least-squares line through solutions whose ratios are not all equal.

    >>> line = fit_line([32.3, 32.4, 32.5], [0.996, 0.999, 1.002])
    >>> round(line.slope_g_kg, 2), round(line.ratio_at(32.4356), 6)
    (33.33, 1.000068)
    """
    mean_g_kg = mean(mass_fractions_g_kg)
    mean_ratio = mean(ratios)
    centred_ratios = [ratio - mean_ratio for ratio in ratios]
    sum_of_squares = sum(y * y for y in centred_ratios)
    sum_of_products = sum((x - mean_g_kg) * y for x, y in zip(mass_fractions_g_kg, centred_ratios, strict=True))
    return KclLine(
        mass_fractions_g_kg=mass_fractions_g_kg,
        ratios=ratios,
        mean_g_kg=mean_g_kg,
        mean_ratio=mean_ratio,
        slope_g_kg=sum_of_products / sum_of_squares,
        ratio_sum_of_squares=sum_of_squares,
    )
