"""The instruments of a calibration, with the standard uncertainties that Bacon et al. (2007) give for them."""

import math

from metrology.bench import AIR_USES, Bench, Use
from metrology.numeric import Real, mean
from metrology.propagation import Source
from metrology.ssw.document import Role, SalinometerReading, kept

USES = {
    "salinometer": Use("Salinometer readings", 1e-5, "2·Rt", 0.01),  # 5e-6 in the ratio itself
    "kcl_balance": Use("Scoop weighings", 15e-6, "g", 1),
    "solution_balance": Use("Flask weighings", 0.2e-3, "g", 1),
    "bath_thermometer": Use("Bath temperature", 1e-3, "°C", 5),
    **AIR_USES,
}
_BALANCE_CALIBRATIONS = {
    "kcl_balance": "Calibration of the scoop's balance",
    "solution_balance": "Calibration of the flask's balance",
}


class CalibrationBench(Bench):
    """The salinometer, the balances and the thermometers of a calibration."""

    uses = USES

    def calibration_error_g(self, role: Role, load: str) -> Real:
        """The error of a balance's calibration, in grams. All weighings that name the same load share it."""
        balance = self.instruments.get(role)
        if balance is None or balance.u is None:
            return 0.0
        return balance.u * self.deviates(Source(_BALANCE_CALIBRATIONS[role], load))

    def ratio_u(self, readings: list[SalinometerReading]) -> float:
        """The standard uncertainty of `ratio`, from independent errors of the kept readings (section 5)."""
        used = kept(readings)
        return math.hypot(*(self.u("salinometer", reading) for reading in used)) / len(used) / 2

    def ratio(self, readings: list[SalinometerReading], key: str = "") -> Real:
        """The mean ratio of one sample's kept readings: half of what the salinometer shows."""
        value = mean([self.corrected("salinometer", reading) for reading in kept(readings)]) / 2
        return value + self.ratio_u(readings) * self.deviates(Source(USES["salinometer"].label, key))
