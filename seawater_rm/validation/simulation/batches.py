"""One simulated batch, from its readings to its certified value."""

import math
from random import Random
from statistics import NormalDist
from typing import NamedTuple

from metrology.documents import ResultData, parse, refuse
from metrology.kinds import evaluate
from metrology.studies import homogeneity
from metrology.studies.certified.document import CertifiedValueDocument, problems
from metrology.studies.certified.shelf_life import QuantityBudget
from metrology.studies.drift import DEFAULT_METHOD, Method, TimeUnit
from seawater_rm.validation.simulation.comparisons import ComparisonDesign

_TRUE_K15 = 0.99985
_CALIBRATION_U = 5e-6  # the unit of every drift and standard deviation of a design
_SHELF_LIFE_MONTHS = 12
_TRANSPORT_DAYS = 14
_NEGLIGIBLE = {"negligible": "The simulated batch has none."}


class DriftDesign(NamedTuple):
    """A stability or transport study, with one result on each of its evenly spaced dates."""

    drift: float  # the true change over the time allowed for
    dates: int
    repeatability: float
    span: float = 1  # the length of the study, as a share of the time allowed for
    method: Method = DEFAULT_METHOD

    def component(self, random: Random, allowed: float, time_unit: TimeUnit) -> ResultData:
        """The study's part of a `certified-value` document."""
        points = []
        for place in range(self.dates):
            share = self.span * place / (self.dates - 1)
            change = self.drift * share + random.gauss(0, self.repeatability)
            points.append({"time": share * allowed, "value": _TRUE_K15 + change * _CALIBRATION_U})
        study = evaluate({"kind": "stability", "method": self.method, "shelf_life": allowed, "points": points})
        trend = {
            "slope": study["slope"],
            "u_slope": study["u_slope"],
            "duration": study["duration"],
            "points": study["count"],
        }
        return {"trend": trend, "method": self.method, "time_unit": time_unit}


class BatchDesign(NamedTuple):
    """The truth behind a batch. Drifts and standard deviations are in units of one calibration's u."""

    between_bottles: float = 0.3
    bottles: int = 10
    replicates: int = 2
    repeatability: float = 0.3
    homogeneity_method: homogeneity.Method | None = None
    storage: DriftDesign | None = None
    transport: DriftDesign | None = None
    calibrations: int = 3
    shared: float = 0.9  # the part of a calibration's u that all have in common
    between_calibrations: float = 0  # in no calibration's budget
    comparison: ComparisonDesign | None = None  # takes the place of the calibrations
    fixed_k: float | None = None

    def _calibrated(self, random: Random) -> ResultData:
        common_error = random.gauss(0, self.shared)
        own_sd = math.sqrt(1 - self.shared**2 + self.between_calibrations**2)
        calibrations = []
        for _ in range(self.calibrations):
            error = common_error + random.gauss(0, own_sd)
            calibrations.append({"z_n15": 1, "r15": _TRUE_K15 + error * _CALIBRATION_U, "u": _CALIBRATION_U})
        batch = evaluate({"kind": "ssw-batch", "calibrations": calibrations, "shared_u": self.shared * _CALIBRATION_U})
        return {"value": batch["k15"], "u": batch["u"]}

    def _characterisation(self, random: Random) -> ResultData:
        if self.comparison is None:
            return self._calibrated(random)
        compared = self.comparison.result(random, _TRUE_K15, _CALIBRATION_U)
        determination = {
            "name": "Simulated comparison",
            "measured_date": "2000-01-01",
            "value": compared.value,
            "u": compared.u,
            "method": compared.method,
            "count": compared.count,
        }
        assigned = evaluate({"kind": "assigned-value", "material": "ssw", "determinations": [determination]})
        return {key: assigned["values"][0][key] for key in ("value", "u", "dof")}

    def _homogeneity(self, random: Random) -> ResultData:
        bottles = []
        for number in range(1, self.bottles + 1):
            bottle_offset = random.gauss(0, self.between_bottles)
            values = [
                _TRUE_K15 + random.gauss(bottle_offset, self.repeatability) * _CALIBRATION_U
                for _ in range(self.replicates)
            ]
            bottles.append({"number": number, "values": values})
        study = evaluate({"kind": "homogeneity", "method": self.homogeneity_method, "bottles": bottles})
        return {key: study[key] for key in ("u", "dof", "method")}

    def document(self, random: Random) -> ResultData:
        """The `certified-value` document of one batch."""
        quantity = {
            "name": "K15",
            **self._characterisation(random),
            "homogeneity": self._homogeneity(random),
            "stability": _NEGLIGIBLE,
            "transport": _NEGLIGIBLE,
        }
        if self.storage:
            quantity["stability"] = self.storage.component(random, _SHELF_LIFE_MONTHS, "months")
        if self.transport:
            quantity["transport"] = self.transport.component(random, _TRANSPORT_DAYS, "days")
            quantity["transport"]["exposure"] = _TRANSPORT_DAYS
        budget = {"shelf_life_months": _SHELF_LIFE_MONTHS, "k": self.fixed_k, "quantities": [quantity]}
        return {"kind": "certified-value", **budget}

    def trial(self, random: Random) -> float:
        """Certify one batch. Gives the share of its bottles that lie within U on the last day, after transport."""
        value, expanded_u = certified_value(self.document(random))
        true_drift = 0.0
        if self.storage:
            true_drift += self.storage.drift
        if self.transport:
            true_drift += self.transport.drift
        bottles = NormalDist(_TRUE_K15 + true_drift * _CALIBRATION_U, self.between_bottles * _CALIBRATION_U)
        return bottles.cdf(value + expanded_u) - bottles.cdf(value - expanded_u)


def certified_value(given: ResultData) -> tuple[float, float]:
    """The value and U that `evaluate` gives for a document of one quantity.

    It leaves out the rest of the result, because the curve of u against shelf life takes most of the time.
    """
    document = parse(CertifiedValueDocument, given)
    refuse(problems(document))
    [quantity] = document.quantities
    expansion = QuantityBudget(quantity, document.k).expansion(document.shelf_life_months)
    return quantity.value, expansion.k * expansion.u
