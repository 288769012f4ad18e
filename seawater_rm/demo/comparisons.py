"""CCQM-K36, from its final report."""

from typing import Any

from laboratory.background import jobs
from laboratory.models import Person
from seawater_rm.demo.inputs import table
from seawater_rm.demo.laboratory import Example
from uncertainty.comparisons.reports.services import current_evaluation, issue_report
from uncertainty.comparisons.services import comparisons, own_measurements, participants, reported_results
from uncertainty.models import Comparison, Report

_CATEGORIES = ["Cell", "Impedance", "Temperature", "Repeatability", "CO₂"]
_SOURCE = (
    "The results are those published in the final report of CCQM-K36, which DFM coordinated. They are evaluated "
    "again here as an example; this is not that report."
)
# Each dispersion is entered as the report rounds it, because its reference values were computed with those.
_SET_UP: dict[str, dict[str, Any]] = {
    "a": {
        "unit": "S/m",
        "material": "KCl in water, 0.5 S/m",
        "dispersion": "0.000049",
        "dispersion_until_date": "2005-06-22",
    },
    "b": {"unit": "mS/m", "material": "HCl in water, 5 mS/m", "dispersion": "0.00061"},
}
# Sections 4.1 and 4.2, DFM's alone: the day in 2005, the bottle, the value.
_OWN = {
    "a": "06-21 1 0.506885; 06-22 22 0.506882; 06-22 44 0.506916; "
    "08-16 29 0.507089; 08-17 19 0.507080; 09-30 39 0.507147",
    "b": "06-24 1 5.12333; 06-24 22 5.12282; 06-27 40 5.12376; 09-20 13 5.12468; 09-21 29 5.12498",
}


def enter(actor: Person, letter: str) -> Comparison:
    values = {"name": f"CCQM-K36.{letter}", "measurand": "Electrolytic conductivity", "description": _SOURCE}
    comparison = comparisons.create(
        actor=actor, values=values | _SET_UP[letter] | {"categories": _CATEGORIES, "dispersion_basis": "entered"}
    )
    own, rows = {"comparison": comparison}, table(f"ccqm-k36{letter}")
    measured = [
        own | {"measured_date": f"2005-{day}", "number": number, "value": value}
        for day, number, value in map(str.split, _OWN[letter].split(";"))
    ]
    own_measurements.create_many(actor=actor, rows=measured)
    revision = {"revision_reason": "The participant revised its calculation after the discussion of Draft A."}
    named = [
        own | {"name": row["participant"]} | ({"revised_u": row["revised_u"], **revision} if row["revised_u"] else {})
        for row in rows
    ]
    participants.create_many(actor=actor, rows=named)
    results = [
        own
        | {key: row[key] for key in ("participant", "measured_date", "value", "u", "traceability")}
        | {"budget_percent": {name: row[name] for name in _CATEGORIES if row[name]}}
        for row in rows
    ]
    reported_results.create_many(actor=actor, rows=results)
    jobs.run_waiting()
    return comparison


def enter_k36(example: Example) -> None:
    """Each stops short of its final report, for a visitor to take on."""
    first, _ = (enter(example.operator_a, letter) for letter in "ab")
    issue_report(
        actor=example.operator_a, record=first, stage=Report.Stage.DRAFT_A, evaluation=current_evaluation(first).pk
    )
