"""A participant's measurements as its one result, at the reference conditions."""

import math
from datetime import date
from statistics import fmean

from metrology.comparison.document import Conductivity, Measurement, Participant
from metrology.documents import ResultData


def at_reference(measurement: Measurement, reference: Conductivity) -> tuple[float, float]:
    """Value and u, by section 7.3 of the CCQM-K36 report. A correction's own uncertainty joins u if it is given."""
    value, parts = measurement.value or 0, [measurement.standard_u]
    if (co2 := reference.co2_conductivity) and (measurement.pressure_pa or measurement.co2_umol_mol):
        pressure_pa = measurement.pressure_pa.value if measurement.pressure_pa else reference.pressure_pa
        fraction = measurement.co2_umol_mol.value if measurement.co2_umol_mol else reference.co2_umol_mol
        excess = math.sqrt(pressure_pa * fraction / (reference.pressure_pa * reference.co2_umol_mol)) - 1
        value -= co2.value * excess
        parts.append((co2.u or 0) * excess)
    factor = 1.0
    if measurement.temperature_c and reference.temperature_c and (alpha := reference.temperature_coefficient_per_k):
        warmer_k = measurement.temperature_c.value - reference.temperature_c.value
        factor = 1 + alpha.value * warmer_k
        parts.append(value * (alpha.u or 0) * warmer_k / factor)
    return value / factor, math.hypot(*parts) / factor


def reported(participant: Participant, reference: Conductivity) -> ResultData:
    """One laboratory's measurements share nearly all their errors, so their u is averaged, not divided by √n."""
    given = list(participant.each().values())
    entries: list[ResultData] = [
        each.model_dump(mode="json", include={"date", "bottle", "mass_loss_g"})
        | dict(zip(("value", "u"), at_reference(each, reference), strict=True))
        | {"as_reported": each.value}
        for each in given
    ]
    days = [each.date.toordinal() for each in given if each.date]
    budgets = [each.budget_percent for each in given]
    return participant.model_dump(include={"lab", "revised_u", "revision_reason", "excluded"}) | {
        "value": fmean(entry["value"] for entry in entries),
        "u": fmean(entry["u"] for entry in entries),
        "date": date.fromordinal(round(fmean(days))).isoformat() if days else None,
        "traceability": "; ".join(dict.fromkeys(each.traceability for each in given if each.traceability)) or None,
        "budget_percent": {
            name: fmean(each[name] for each in budgets if name in each) for budget in budgets for name in budget
        },
        "measurements": entries,
    }
