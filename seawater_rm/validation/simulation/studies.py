"""One simulated interlaboratory study, and one simulated study of accelerated stability."""

import math
from random import Random
from typing import NamedTuple

from scipy.constants import gas_constant

from metrology.documents import ResultData
from metrology.interlaboratory.document import Method
from metrology.kinds import evaluate
from metrology.studies.arrhenius.evaluation import inverse_kelvin

_TRUE_VALUE = 1000
_STORAGE_C = 20
_RATE_PER_MONTH = 0.002  # in storage
_ACTIVATION_ENERGY_J_MOL = 70_000
_LIMIT = 0.05


class InterlaboratoryDesign(NamedTuple):
    """Laboratories that measure in duplicate, and differ by twice their repeatability."""

    method: Method
    labs: int

    def trial(self, random: Random) -> float:
        """1 if the value of one study is within its U of the true value, and otherwise 0."""
        labs = []
        for place in range(self.labs):
            level = random.gauss(_TRUE_VALUE, 2)
            labs.append({"lab": f"Laboratory {place + 1}", "values": [random.gauss(level, 1), random.gauss(level, 1)]})
        result = evaluate({"kind": "interlaboratory", "method": self.method, "labs": labs})
        return float(abs(result["value"] - _TRUE_VALUE) <= result["expanded_u"])


class ArrheniusDesign(NamedTuple):
    """A material that follows Arrhenius's law, measured in duplicate at the start and after 1, 3 and 6 months."""

    temperatures_c: tuple[float, ...]
    relative_repeatability: float = 0.005

    def _point(self, random: Random, temperature_c: float, months: float) -> ResultData:
        colder = inverse_kelvin(temperature_c) - inverse_kelvin(_STORAGE_C)
        rate = _RATE_PER_MONTH * math.exp(-_ACTIVATION_ENERGY_J_MOL / gas_constant * colder)
        value = _TRUE_VALUE * math.exp(random.gauss(-rate * months, self.relative_repeatability))
        return {"temperature_c": temperature_c, "time": months, "value": value}

    def trial(self, random: Random) -> float:
        """1 if the shelf life that one study states is no longer than the true one, and otherwise 0."""
        points = [self._point(random, _STORAGE_C, 0), self._point(random, _STORAGE_C, 0)]
        for temperature_c in self.temperatures_c:
            points += [self._point(random, temperature_c, months) for months in (1, 1, 3, 3, 6, 6)]
        settings = {"time_unit": "months", "storage_temperature_c": _STORAGE_C, "relative_limit": _LIMIT}
        result = evaluate({"kind": "arrhenius", "points": points, **settings})
        return float(result["shelf_life_lower"] <= -math.log1p(-_LIMIT) / _RATE_PER_MONTH)
