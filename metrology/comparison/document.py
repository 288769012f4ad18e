"""The `comparison` document, and what makes one impossible to evaluate."""

from collections.abc import Iterator
from statistics import median
from typing import Annotated, Literal, TypeAlias

from pydantic import AfterValidator, Field

from metrology.budget import CoverageFactor
from metrology.documents import (
    BadValueError,
    Day,
    Measured,
    Name,
    Part,
    Path,
    Problem,
    Reason,
    Whole,
    repeats,
    required,
    within,
)
from metrology.studies.values import ANOTHER_UNIT
from metrology.weighing import Pressure, kelvin_slip

Method: TypeAlias = Literal[
    "consistent-set",
    "largest-consistent-subset",
    "dersimonian-laird",
    "mandel-paule",
    "weighted-mean",
    "mean",
    "median",
]
METHODS: dict[Method, str] = {
    "consistent-set": "Consistent set",
    "largest-consistent-subset": "Largest consistent subset",
    "dersimonian-laird": "DerSimonian–Laird",
    "mandel-paule": "Mandel–Paule",
    "weighted-mean": "Weighted mean",
    "mean": "Mean",
    "median": "Median",
}
METHOD_CHOICES = list(METHODS.items())
FROM_SCATTER: tuple[Method, ...] = ("mean", "median")
NEEDING_AGREEMENT: tuple[Method, ...] = ("consistent-set", "largest-consistent-subset", "weighted-mean")
MEDIAN_CAVEAT = (
    "The median's 95 % interval covers the true value in only 85 to 93 % of cases when the results disagree."
)
AGREEMENT_CAVEAT = (
    "The 95 % interval of a consistent set, a largest consistent subset or a weighted mean holds only if the stated "
    "uncertainties and the dispersion explain all differences between the results. Otherwise it covers less, even "
    "when the χ² test passes."
)
UNEQUAL_U_CAVEAT = (
    "The 95 % interval of DerSimonian–Laird or Mandel–Paule can cover only 85 %, or less, when a few results "
    "disagree and their uncertainties differ by a factor of ten or more."
)
METHOD_CAVEATS = f"{MEDIAN_CAVEAT} {AGREEMENT_CAVEAT} {UNEQUAL_U_CAVEAT}"
MOST_PARTICIPANTS = 300
LARGEST = 1e20
# The reference conditions of the CCQM-K36 report, section 7.3.
REFERENCE_PRESSURE_PA = 101_300
REFERENCE_CO2_UMOL_MOL = 380
CO2_RANGE = (10, 10_000)  # µmol/mol
COEFFICIENT_RANGE = (0, 0.06)  # per kelvin
TEMPERATURE_RANGE = (-5, 100)  # °C
NO_UNCERTAINTY = "An uncertainty must be greater than zero: a result without one would take all the weight."


def degrees_of_freedom(method: Method, count: int) -> int | None:
    """Those of a reference value's u, from `count` results. None if the method takes the stated u as known."""
    if method in NEEDING_AGREEMENT:
        return None
    return count - 1


def interval_caveat(method: Method) -> str | None:
    """When this method's 95 % interval covers less than that; None if it needs no such warning."""
    if method == "median":
        return MEDIAN_CAVEAT
    if method in NEEDING_AGREEMENT:
        return AGREEMENT_CAVEAT
    if method in ("dersimonian-laird", "mandel-paule"):
        return UNEQUAL_U_CAVEAT
    return None


def coefficient_slip(value: float) -> str:
    """A hint if a temperature coefficient seems to be in per cent; otherwise empty."""
    if 0.06 < value <= 6:
        return f"That looks like per cent: enter the fraction ({value / 100:g})."
    return ""


def _positive(u: float) -> float:
    if u < 1 / LARGEST:
        raise BadValueError("zero-u", NO_UNCERTAINTY)
    return u


Uncertainty = Annotated[float, Field(le=LARGEST), AfterValidator(_positive)]
Celsius = Annotated[Measured, *within(*TEMPERATURE_RANGE, "°C", slip=kelvin_slip)]


class Measurement(Part):
    """A value, with `u` or with `expanded_u` and `k`."""

    value: float | None = Field(default=None, ge=-LARGEST, le=LARGEST)
    u: Uncertainty | None = None
    expanded_u: Uncertainty | None = None
    k: CoverageFactor | None = None
    date: Day | None = None
    bottle: Whole | None = Field(default=None, ge=0, le=10**9)
    mass_loss_g: float | None = Field(default=None, ge=-1e6, le=1e6, description="Of the bottle, in shipping.")
    temperature_c: Celsius | None = Field(default=None, description="Of a conductivity not yet at the reference one.")
    pressure_pa: Pressure | None = None
    co2_umol_mol: Annotated[Measured, *within(*CO2_RANGE, "µmol/mol")] | None = None
    traceability: Name | None = None
    budget_percent: dict[Name, Annotated[float, Field(ge=0, le=1000)]] = Field(default={}, max_length=20)

    @property
    def standard_u(self) -> float:
        """`u`, or else U/k. It is 0 if neither is given, which `measurement_problems` refuses."""
        if self.u is not None:
            return self.u
        return (self.expanded_u or 0) / (self.k or 1)


class ParticipantEntry(Measurement):
    """One measurement at the top level, or several as `measurements`, which are averaged."""

    lab: Name
    measurements: list[Measurement] | None = Field(default=None, min_length=1, max_length=50)
    revised_u: Uncertainty | None = Field(default=None, description="Takes the place of u in the reference value only.")
    revision_reason: Reason | None = None
    excluded: Reason | None = Field(
        default=None, description="Why the coordinator keeps it out of the reference value."
    )

    def measurements_by_path(self) -> dict[Path, Measurement]:
        """Its one or several measurements, each by its path within this entry."""
        if self.measurements is None:
            return {(): self}
        return {("measurements", place): measurement for place, measurement in enumerate(self.measurements)}


class Conductivity(Part):
    """How to bring conductivities to the reference conditions."""

    temperature_c: Celsius | None = None
    temperature_coefficient_per_k: Annotated[Measured, *within(*COEFFICIENT_RANGE, slip=coefficient_slip)] | None = None
    co2_conductivity: Annotated[Measured, *within(0, LARGEST, any_u=True)] | None = Field(
        default=None, description="What dissolved CO₂ adds at the reference pressure and mole fraction."
    )
    pressure_pa: float = Field(default=REFERENCE_PRESSURE_PA, ge=50_000, le=120_000)
    co2_umol_mol: float = Field(default=REFERENCE_CO2_UMOL_MOL, ge=CO2_RANGE[0], le=CO2_RANGE[1])


class ComparisonDocument(Part):
    """The participants' results on samples of one material."""

    kind: Literal["comparison"]
    method: Method = Field(default="consistent-set", description=METHOD_CAVEATS)
    dispersion: float = Field(default=0, ge=0, le=LARGEST, description="The standard deviation between samples.")
    dispersion_sha256: Name | None = Field(default=None, description="Identifies the document that gave it.")
    results: list[ParticipantEntry] = Field(max_length=MOST_PARTICIPANTS)
    conductivity: Conductivity = Conductivity()
    mass_loss_limit_g: float | None = Field(default=None, gt=0, le=1e6)
    title: Name | None = None
    measurand: Name | None = None
    unit: Name | None = None


def measurement_problems(measurement: Measurement, reference: Conductivity) -> Iterator[Problem]:
    """What is missing from one measurement, or cannot be corrected to the reference conditions."""
    if measurement.value is None:
        yield required("value")
    if (measurement.u is None) == (measurement.expanded_u is None):
        yield Problem(("u",), "Give either u, or U with its k.", code="u-or-expanded-u")
    elif (measurement.k is None) != (measurement.expanded_u is None):
        yield Problem(("k",), "U needs its coverage factor k, and u has none.", code="k-mismatch")
    if measurement.temperature_c:
        if not (reference.temperature_c and reference.temperature_coefficient_per_k):
            message = "Correcting for it needs a reference temperature and a coefficient."
            yield Problem(("temperature_c",), message, code="no-temperature-reference")
        elif abs(measurement.temperature_c.value - reference.temperature_c.value) > 10:
            message = "A linear coefficient does not hold over more than 10 K."
            yield Problem(("temperature_c",), message, code="temperature-too-far")
    for key in ("pressure_pa", "co2_umol_mol"):
        if getattr(measurement, key) and not reference.co2_conductivity:
            yield Problem((key,), "Correcting for it needs the conductivity that CO₂ adds.", code="no-co2-conductivity")


def problems(document: ComparisonDocument) -> list[Problem]:
    """What keeps a well-formed document from being evaluated. Units are checked only when all else is sound."""
    entry_problems = list(_entry_problems(document))
    if entry_problems:
        return entry_problems
    return list(_unit_problems(document))


def _entry_problems(document: ComparisonDocument) -> Iterator[Problem]:
    names = [" ".join(participant.lab.casefold().split()) for participant in document.results]
    for index in repeats(names):
        remedy = "To have its results averaged, list them together, as its measurements."
        message = f"{document.results[index].lab} is listed twice. {remedy}"
        yield Problem(("results", index, "lab"), message, code="repeated-lab")

    for index, participant in enumerate(document.results):
        measurement_keys = participant.model_fields_set & set(Measurement.model_fields)
        if participant.measurements and measurement_keys:
            message = "With measurements, each has its own."
            yield Problem(("results", index, min(measurement_keys)), message, code="beside-measurements")
        for path, measurement in participant.measurements_by_path().items():
            for problem in measurement_problems(measurement, document.conductivity):
                yield problem.under("results", index, *path)

    count = sum(not participant.excluded for participant in document.results)
    if count < 2:
        there_are = "there is one" if count else "there are none"
        message = f"A reference value needs at least two results that count, and {there_are}."
        yield Problem(("results",), message, code="too-few-results")


def _unit_problems(document: ComparisonDocument) -> Iterator[Problem]:
    counted: dict[Path, Measurement] = {}
    for index, participant in enumerate(document.results):
        if not participant.excluded:
            for path, measurement in participant.measurements_by_path().items():
                counted["results", index, *path] = measurement
    usual_u = median(measurement.standard_u for measurement in counted.values())
    question = "Is it in the same unit?"
    if document.unit:
        question = f"Is it in {document.unit}, or in another unit?"

    for path, measurement in counted.items():
        value = measurement.value or 0
        others = [other.value or 0 for other_path, other in counted.items() if other_path != path]
        ratio = _suspect_ratio(value, others, max(measurement.standard_u, usual_u))
        if ratio is not None:
            size = f"{ratio:.0f} times" if ratio > 1 else f"1/{1 / ratio:.0f} of"
            yield Problem((*path, "value"), f"{value:.10g} is about {size} the rest. {question}", code="another-unit")


def _suspect_ratio(value: float, others: list[float], u: float) -> float | None:
    """How many times the others a value is, if that suggests another unit; otherwise None."""
    usual = median(others)
    if usual == 0 or value == 0:
        return None
    # Results that scatter about zero can be any multiple of each other, so a suspect must also be far off.
    others_scatter_widely = median(abs(other / usual - 1) for other in others) > 0.5
    if others_scatter_widely or abs(value - usual) <= 5 * u:
        return None
    ratio = abs(value / usual)
    if 1 / ANOTHER_UNIT < ratio < ANOTHER_UNIT:
        return None
    return ratio
