"""The result of a `comparison` document. Values, differences and uncertainties are in its `unit`."""

from dataclasses import dataclass

from metrology.comparison.document import Method
from metrology.results import Notice, Result
from metrology.rounding import RoundedStatement


@dataclass(frozen=True, kw_only=True)
class CorrectedMeasurement:
    """One measurement of a participant, at the reference conditions."""

    date: str | None
    """When it was made, as YYYY-MM-DD."""
    bottle: int | None
    """The number of the bottle."""
    mass_loss_g: float | None
    """Of the bottle, in shipping."""
    value: float
    """At the reference conditions."""
    u: float
    """Its standard uncertainty, with that of the corrections."""
    as_reported: float | None
    """The value before the corrections."""


@dataclass(frozen=True, kw_only=True)
class ParticipantValue:
    """A participant's measurements as its one result."""

    lab: str
    """The participant's name."""
    revised_u: float | None
    """Takes the place of u in the reference value only."""
    revision_reason: str | None
    """Why u was revised."""
    excluded: str | None
    """Why the coordinator keeps it out of the reference value; null if it counts."""
    value: float
    """The mean of its measurements, at the reference conditions."""
    u: float
    """The mean of their standard uncertainties."""
    date: str | None
    """The mean of their dates, as YYYY-MM-DD."""
    traceability: str | None
    """What its measurements are traceable to."""
    budget_percent: dict[str, float]
    """The mean of each line of its budgets, in per cent."""
    measurements: list[CorrectedMeasurement]
    """In the document's order."""


@dataclass(frozen=True, kw_only=True)
class JudgedResult(ParticipantValue):
    """A participant's result with its degree of equivalence."""

    in_set: bool
    """Whether the reference value is based on it."""
    difference: float
    """D: its value less the reference value."""
    expanded_u: float
    """U(D), with k = 2, from the u that was first reported."""
    normalised_deviation: float
    """D over its standard uncertainty."""
    kept_by_revision: bool
    """Whether it is in the set only because its u was revised."""
    discrepant: bool
    """Whether the method left it out, or would have done so with its first u."""
    pairs: list[list[float]]
    """D and U(D) against each result before it."""


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """The weighted mean of some results, and a χ² test of them against it."""

    count: int
    """How many results there are."""
    chi_square: float
    """Of those results about their weighted mean."""
    dof: int
    """The degrees of freedom of χ²."""
    value: float
    """Their weighted mean."""
    p_value: float
    """Of the χ² test. The results agree if it is above 0.05."""


@dataclass(frozen=True, kw_only=True)
class EliminationStep(Agreement):
    """One step towards the consistent set."""

    dropped: str | None
    """The participant that is dropped after this step; null for the last step."""
    deviation: float | None
    """How far that result is from the others' mean, in standard uncertainties."""


@dataclass(frozen=True, kw_only=True)
class ConsistentSubset(Agreement):
    """One of the largest subsets whose results agree."""

    left_out: list[str]
    """The participants that count, but are not in it."""


@dataclass(frozen=True, kw_only=True)
class DriftWithDate:
    """A weighted line through the set's results against their dates (model 3 of the CCQM-K36 report)."""

    slope_per_year: float
    """The change of the value in a year."""
    u_slope_per_year: float
    """Its standard uncertainty."""
    ratio: float
    """The slope over its uncertainty."""
    count: int
    """How many results of the set have a date."""
    significant: bool
    """Whether the size of the ratio is above 2."""


@dataclass(frozen=True, kw_only=True)
class MethodEstimate:
    """The reference value by one method."""

    method: Method
    """The method."""
    value: float
    """Its reference value."""
    is_sound: bool
    """False if the method needs results that agree, and they do not."""
    count: int
    """How many results the value is based on."""
    chi_square: float
    """Of those results about their weighted mean."""
    dof: int
    """The degrees of freedom of χ²."""
    p_value: float
    """Of the χ² test."""
    u: float
    """The standard uncertainty of the value, with the dispersion between samples."""
    u_dof: int | None = None
    """The degrees of freedom of u; null is infinite. Method version 1 did not give it."""
    interval_95: list[float] | None = None
    """The low and the high end of the value's 95 % interval. Method version 1 did not give it."""
    interval_half_width: float | None = None
    """Half the width of that interval."""
    tau: float | None
    """The standard deviation between laboratories, for DerSimonian–Laird and Mandel–Paule."""
    shift: float
    """This value less that of the chosen method."""
    unsupported: list[str]
    """The participants whose |D| would exceed U(D)."""


@dataclass(frozen=True, kw_only=True)
class NoEstimate:
    """A method that finds no set of results that agree."""

    method: Method
    """The method."""
    value: None = None
    """Always null."""
    is_sound: bool = False
    """Always false."""


@dataclass(frozen=True, kw_only=True)
class MethodChoice:
    """How much depends on the choice of method."""

    matters: bool
    """Whether another sound method moves the reference value by more than its u."""
    sentence: str
    """The same, for people."""


@dataclass(frozen=True, kw_only=True)
class ComparisonResult(Result):
    """The reference value, and each participant's degree of equivalence."""

    method: Method
    """The method that gave the reference value."""
    dispersion: float
    """The standard deviation between samples."""
    measurand: str | None
    """What was measured."""
    unit: str | None
    """Of every value, difference and uncertainty."""
    value: float
    """The reference value."""
    count: int
    """How many results it is based on."""
    chi_square: float
    """Of those results about their weighted mean."""
    dof: int
    """The degrees of freedom of χ²."""
    p_value: float
    """Of the χ² test."""
    tau: float | None
    """The standard deviation between laboratories, for DerSimonian–Laird and Mandel–Paule."""
    u_dof: int | None = None
    """The degrees of freedom of u; null is infinite. Method version 1 did not give it."""
    interval_95: list[float] | None = None
    """The low and the high end of the reference value's 95 % interval. Method version 1 did not give it."""
    u: float
    """The standard uncertainty of the reference value, with the dispersion between samples."""
    k: float
    """The coverage factor."""
    expanded_u: float
    """U = k·u."""
    statement: RoundedStatement
    """The reference value and U, rounded for print."""
    interval_half_width: float | None = None
    """Half the width of the 95 % interval."""
    u0: float
    """The standard uncertainty of the estimate itself, as the degrees of equivalence use it."""
    interval_caveat: str | None = None
    """When this method's interval covers less than 95 %, for people."""
    results: list[JudgedResult]
    """In the document's order, excluded ones included."""
    steps: list[EliminationStep]
    """The way to the consistent set."""
    subsets: list[ConsistentSubset]
    """The largest consistent subset, and up to 20 others of its size, from the lowest χ² up."""
    has_more_subsets: bool
    """Whether there are yet more of that size."""
    drift: DriftWithDate | None
    """Null unless three results of the set have dates, and these are not all the same."""
    methods: list[MethodEstimate | NoEstimate]
    """What each method gives."""
    choice: MethodChoice
    """How much depends on the method."""
    flags: list[Notice]
    """`inconsistent`, `minority`, `drift`, and `own-results-N` and `mass-loss-N` for result N, counted from 0."""
