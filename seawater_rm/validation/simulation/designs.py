"""The designs that are simulated, and the coverage that each reaches."""

from collections.abc import Sequence
from random import Random
from statistics import fmean
from typing import NamedTuple, TypeAlias

from seawater_rm.validation.simulation.batches import BatchDesign, DriftDesign
from seawater_rm.validation.simulation.comparisons import ComparisonDesign
from seawater_rm.validation.simulation.studies import ArrheniusDesign, InterlaboratoryDesign

Design: TypeAlias = BatchDesign | ComparisonDesign | InterlaboratoryDesign | ArrheniusDesign
REQUIRED = 0.92


class SimulationCase(NamedTuple):
    """A design in words. One that is not `required` to reach 92 % shows a known limit."""

    name: str
    design: Design
    required: bool = True
    trials: int = 400


class SimulatedCoverage(NamedTuple):
    """The coverage that a design reached, from 0 to 1, or the error that stopped its simulation."""

    case: SimulationCase
    coverage: float | None
    error: str = ""

    @property
    def holds(self) -> bool:
        if self.coverage is None:
            return False
        return self.coverage >= REQUIRED or not self.case.required


def _known_limit(name: str, design: Design) -> SimulationCase:
    return SimulationCase(name, design, required=False, trials=200)


_WELL_MEASURED = DriftDesign(drift=6, dates=12, repeatability=0.3)
_HALVED = _WELL_MEASURED._replace(method="half-drift")
_DISAGREEING = ComparisonDesign("hierarchical-gauss", 5, dark_sd=2)
CASES = (
    SimulationCase("No drift, studied on 6 dates", BatchDesign(storage=DriftDesign(0, dates=6, repeatability=0.5))),
    SimulationCase("A drift of 4, seen on 3 dates", BatchDesign(storage=DriftDesign(4, dates=3, repeatability=0.3))),
    SimulationCase(
        "A drift of 2.5, near significance", BatchDesign(storage=DriftDesign(2.5, dates=8, repeatability=1.1))
    ),
    SimulationCase("A drift of 6, well measured", BatchDesign(storage=_WELL_MEASURED)),
    SimulationCase("The same by half-drift", BatchDesign(storage=_HALVED)),
    SimulationCase(
        "A drift of 3 in storage, and of 3 in transport",
        BatchDesign(storage=DriftDesign(3, 6, repeatability=0.5), transport=DriftDesign(3, 4, repeatability=0.5)),
    ),
    SimulationCase("3 bottles that differ by 8, in duplicate", BatchDesign(between_bottles=8, bottles=3), trials=1000),
    SimulationCase(
        "3 bottles that differ by 3, one value each", BatchDesign(between_bottles=3, bottles=3, replicates=1)
    ),
    SimulationCase(
        "The value is a comparison's mean of 3, dark uncertainty 2",
        BatchDesign(comparison=ComparisonDesign("mean", 3, dark_sd=2)),
    ),
    _known_limit("A drift of 6 by half-drift, with k fixed at 2", BatchDesign(storage=_HALVED, fixed_k=2)),
    _known_limit(
        "10 bottles that differ by 3, by standard-error",
        BatchDesign(between_bottles=3, homogeneity_method="standard-error"),
    ),
    # This one lies on the line of 92 %, which fewer trials would not show.
    SimulationCase(
        "3 bottles that differ by 3, in duplicate",
        BatchDesign(between_bottles=3, bottles=3),
        required=False,
        trials=2000,
    ),
    _known_limit("2 bottles that differ by 3, in duplicate", BatchDesign(between_bottles=3, bottles=2)),
    _known_limit(
        "2 calibrations that differ by 3 more than their u", BatchDesign(calibrations=2, between_calibrations=3)
    ),
    SimulationCase("Mean of 3", ComparisonDesign("mean", 3)),
    SimulationCase("Mean of 4, dark uncertainty 3", ComparisonDesign("mean", 4, dark_sd=3)),
    SimulationCase("Median of 4", ComparisonDesign("median", 4)),
    SimulationCase("DerSimonian–Laird of 3, dark uncertainty 2", ComparisonDesign("dersimonian-laird", 3, dark_sd=2)),
    SimulationCase("Mandel–Paule of 5, dark uncertainty 2", ComparisonDesign("mandel-paule", 5, dark_sd=2)),
    SimulationCase("Consistent set of 6, dispersion 0.5", ComparisonDesign("consistent-set", 6, dispersion=0.5)),
    SimulationCase("Weighted median of 6", ComparisonDesign("weighted-median", 6)),
    SimulationCase("Hierarchical Gauss of 6, dark uncertainty 1", ComparisonDesign("hierarchical-gauss", 6, dark_sd=1)),
    SimulationCase(
        "Hierarchical Laplace of 6, dark uncertainty 1", ComparisonDesign("hierarchical-laplace", 6, dark_sd=1)
    ),
    SimulationCase("Linear pool of 5, dark uncertainty 2", ComparisonDesign("linear-pool", 5, dark_sd=2)),
    SimulationCase("Weighted mean of 5, all correlated by 0.5", ComparisonDesign("weighted-mean", 5, correlation=0.5)),
    _known_limit("Hierarchical Gauss of 5, dark uncertainty 2", _DISAGREEING),
    SimulationCase(
        "The same with the Decision Tree's prior", _DISAGREEING._replace(prior="decision-tree"), required=False
    ),
    _known_limit("Weighted median of 5, dark uncertainty 2", ComparisonDesign("weighted-median", 5, dark_sd=2)),
    _known_limit("Median of 5, dark uncertainty 5", ComparisonDesign("median", 5, dark_sd=5)),
    _known_limit(
        "DerSimonian–Laird of 3, dark uncertainty 3, u from 0.22 to 4.5",
        ComparisonDesign("dersimonian-laird", 3, dark_sd=3, u_ratio=20),
    ),
    _known_limit("Weighted mean of 5, dark uncertainty 2", ComparisonDesign("weighted-mean", 5, dark_sd=2)),
    _known_limit("Consistent set of 5, dark uncertainty 2", ComparisonDesign("consistent-set", 5, dark_sd=2)),
    SimulationCase("Mean of 5 laboratories' means", InterlaboratoryDesign("mean", 5)),
    SimulationCase("Algorithm A of 7 laboratories", InterlaboratoryDesign("algorithm-a", 7)),
    SimulationCase("Arrhenius at 40, 50 and 60 °C", ArrheniusDesign((40, 50, 60))),
    SimulationCase("Arrhenius at 35, 40, 45, 50 and 60 °C", ArrheniusDesign((35, 40, 45, 50, 60))),
)


def simulate(case: SimulationCase) -> SimulatedCoverage:
    """The mean coverage over seeded trials. A case's name is its seed, so that no case depends on another."""
    random = Random(case.name)
    try:
        return SimulatedCoverage(case, fmean(case.design.trial(random) for _ in range(case.trials)))
    except Exception as error:  # whatever broke, the report must still be written, and say so
        return SimulatedCoverage(case, None, f"{type(error).__name__}: {error}")


def simulate_all() -> Sequence[SimulatedCoverage]:
    """The coverage of every case, in the order of `CASES`."""
    return [simulate(case) for case in CASES]
