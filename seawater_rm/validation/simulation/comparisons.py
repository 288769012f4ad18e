"""One simulated comparison."""

import math
from itertools import combinations
from random import Random
from typing import NamedTuple

from metrology.comparison.document import DEFAULT_PRIOR, ComparisonDocument, Method, Prior
from metrology.comparison.estimates import reference_value
from metrology.comparison.result import MethodEstimate
from metrology.documents import DocumentError, ResultData, parse
from metrology.numeric import known

_TRUE_VALUE = 1000


class ComparisonDesign(NamedTuple):
    """The truth behind a comparison. Standard deviations are in units of a typical participant's u."""

    method: Method
    participants: int
    dark_sd: float = 0  # between laboratories, and in nobody's budget
    dispersion: float = 0  # between samples, and known to the coordinator
    u_ratio: float = 4  # of the largest stated u to the smallest
    prior: Prior = DEFAULT_PRIOR
    correlation: float = 0  # between every two results, and known to the coordinator

    def _document(self, random: Random, truth: float, unit: float) -> ResultData:
        labs = [f"Laboratory {place + 1}" for place in range(self.participants)]
        shared_error = 0.0  # in units of each participant's u
        correlations = []
        if self.correlation:
            shared_error = random.gauss(0, math.sqrt(self.correlation))
            correlations = [{"labs": list(pair), "r": self.correlation} for pair in combinations(labs, 2)]
        results = []
        for place, lab in enumerate(labs):
            u = self.u_ratio ** (place / (self.participants - 1) - 0.5)
            own_sd = math.hypot(u * math.sqrt(1 - self.correlation), self.dark_sd, self.dispersion)
            error = random.gauss(u * shared_error, own_sd)
            results.append({"lab": lab, "value": truth + error * unit, "u": u * unit})
        return {
            "kind": "comparison",
            "method": self.method,
            "prior": self.prior,
            "dispersion": self.dispersion * unit,
            "results": results,
            "correlations": correlations,
        }

    def result(self, random: Random, truth: float, unit: float) -> MethodEstimate:
        """A comparison's reference value. Where the method finds no consistent set, another comparison is drawn."""
        while True:
            try:
                return reference_value(parse(ComparisonDocument, self._document(random, truth, unit)))
            except DocumentError as error:
                may_find_none = self.method in ("consistent-set", "largest-consistent-subset")
                if not may_find_none or [problem.key for problem in error.problems] != ["results"]:
                    raise

    def trial(self, random: Random) -> float:
        """1 if the `interval_95` of one comparison holds the true value, and otherwise 0."""
        low, high = known(self.result(random, _TRUE_VALUE, unit=1).interval_95)
        return float(low <= _TRUE_VALUE <= high)
