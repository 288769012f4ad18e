"""A participant's measurements as its one result, at the reference conditions."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from statistics import fmean

from metrology.budget import COVERAGE_FACTOR
from metrology.comparison.document import Conductivity, Measurement, ParticipantEntry
from metrology.comparison.result import CorrectedMeasurement, ParticipantValue
from metrology.results import distinct, iso_date


def at_reference(measurement: Measurement, reference: Conductivity) -> tuple[float, float]:
    """The value and its u at the reference temperature, pressure and CO₂, in the unit that they were reported in.

    The corrections are those of section 7.3 of the CCQM-K36 report. A correction's own u is added if it is given.
    """
    value = measurement.value or 0
    contributions = [measurement.standard_u]

    co2 = reference.co2_conductivity
    if co2 and (measurement.pressure_pa or measurement.co2_umol_mol):
        excess = _co2_excess(measurement, reference)
        value -= co2.value * excess
        contributions.append((co2.u or 0) * excess)

    factor = 1.0
    coefficient = reference.temperature_coefficient_per_k
    if measurement.temperature_c and reference.temperature_c and coefficient:
        warmer_k = measurement.temperature_c.value - reference.temperature_c.value
        factor = 1 + coefficient.value * warmer_k
        contributions.append(value * (coefficient.u or 0) * warmer_k / factor)
    return value / factor, math.hypot(*contributions) / factor


def _co2_excess(measurement: Measurement, reference: Conductivity) -> float:
    """How much more conductivity CO₂ added than at the reference conditions, as a fraction of that."""
    pressure_pa = reference.pressure_pa
    if measurement.pressure_pa:
        pressure_pa = measurement.pressure_pa.value
    co2_umol_mol = reference.co2_umol_mol
    if measurement.co2_umol_mol:
        co2_umol_mol = measurement.co2_umol_mol.value
    return math.sqrt(pressure_pa * co2_umol_mol / (reference.pressure_pa * reference.co2_umol_mol)) - 1


def reported(participant: ParticipantEntry, reference: Conductivity) -> ParticipantValue:
    """The mean of a participant's measurements at the reference conditions.

    One laboratory's measurements share nearly all their errors, so their u is averaged, not divided by √n.
    For the same reason it takes the fewest degrees of freedom that any of them gives.
    """
    given = list(participant.measurements_by_path().values())
    corrected = [_corrected(measurement, reference) for measurement in given]
    routes = distinct(measurement.traceability for measurement in given if measurement.traceability)
    return ParticipantValue(
        lab=participant.lab,
        revised_u=participant.revised_u,
        revision_reason=participant.revision_reason,
        excluded=participant.excluded,
        value=fmean(measurement.value for measurement in corrected),
        u=fmean(measurement.u for measurement in corrected),
        dof=min((measurement.dof for measurement in given if measurement.dof), default=None),
        reported_expanded_u=_mean_expanded_u(given, corrected),
        date=iso_date(_mean_date(given)),
        traceability="; ".join(routes) or None,
        budget_percent=_mean_budget(given),
        measurements=corrected,
    )


def _corrected(measurement: Measurement, reference: Conductivity) -> CorrectedMeasurement:
    value, u = at_reference(measurement, reference)
    return CorrectedMeasurement(
        date=iso_date(measurement.date),
        bottle=measurement.bottle,
        mass_loss_g=measurement.mass_loss_g,
        value=value,
        u=u,
        as_reported=measurement.value,
    )


def _mean_expanded_u(given: Sequence[Measurement], corrected: Sequence[CorrectedMeasurement]) -> float:
    """Each measurement keeps the k that it was reported with, or takes 2."""
    factors = [measurement.k or COVERAGE_FACTOR for measurement in given]
    return fmean(k * measurement.u for k, measurement in zip(factors, corrected, strict=True))


def _mean_date(measurements: Sequence[Measurement]) -> date | None:
    days = [measurement.date.toordinal() for measurement in measurements if measurement.date]
    if not days:
        return None
    return date.fromordinal(round(fmean(days)))


def _mean_budget(measurements: Sequence[Measurement]) -> dict[str, float]:
    percentages = defaultdict(list)
    for measurement in measurements:
        for name, percent in measurement.budget_percent.items():
            percentages[name].append(percent)
    return {name: fmean(values) for name, values in percentages.items()}
