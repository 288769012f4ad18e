"""The demo's comparisons: CCQM-K36 from its final report, and PCB 28 from the manuals of NIST's tools."""

from typing import Any

from laboratory.background import jobs
from laboratory.models import Person
from seawater_rm.demo.inputs import table
from seawater_rm.demo.laboratory import Example
from seawater_rm.validation.published import published_document
from uncertainty.comparisons.reports.services import current_evaluation, issue_report
from uncertainty.comparisons.services import comparisons, own_measurements, participants, reported_results
from uncertainty.models import Comparison, Report

_CATEGORIES = ["Cell", "Impedance", "Temperature", "Repeatability", "CO₂"]
_SOURCE = (
    "The results are those published in the final report of CCQM-K36, which DFM coordinated. They are evaluated "
    "again here as an example; this is not that report."
)
_PCB_SOURCE = (
    "The results are those of CCQM-K25, as the manuals of NIST's Consensus Builder and Decision Tree give them. They "
    "are evaluated and scored here as an example; this is not that comparison's report."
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
_OWN_MEASUREMENTS = {
    "a": (
        ("06-21", "1", "0.506885"),
        ("06-22", "22", "0.506882"),
        ("06-22", "44", "0.506916"),
        ("08-16", "29", "0.507089"),
        ("08-17", "19", "0.507080"),
        ("09-30", "39", "0.507147"),
    ),
    "b": (
        ("06-24", "1", "5.12333"),
        ("06-24", "22", "5.12282"),
        ("06-27", "40", "5.12376"),
        ("09-20", "13", "5.12468"),
        ("09-21", "29", "5.12498"),
    ),
}


def _participant(comparison: Comparison, row: dict[str, str]) -> dict[str, Any]:
    values = {"comparison": comparison, "name": row["participant"]}
    if row["revised_u"]:
        values["revised_u"] = row["revised_u"]
        values["revision_reason"] = "The participant revised its calculation after the discussion of Draft A."
    return values


def _reported_result(comparison: Comparison, row: dict[str, str]) -> dict[str, Any]:
    return {
        "comparison": comparison,
        "participant": row["participant"],
        "measured_date": row["measured_date"],
        "value": row["value"],
        "u": row["u"],
        "traceability": row["traceability"],
        "budget_percent": {name: row[name] for name in _CATEGORIES if row[name]},
    }


def enter(actor: Person, letter: str) -> Comparison:
    """Enter CCQM-K36.a or CCQM-K36.b, by its letter, with all its results, and evaluate it."""
    values = {
        "name": f"CCQM-K36.{letter}",
        "measurand": "Electrolytic conductivity",
        "description": _SOURCE,
        "categories": _CATEGORIES,
        "dispersion_basis": "entered",
        **_SET_UP[letter],
    }
    comparison = comparisons.create(actor=actor, values=values)
    measurements = [
        {"comparison": comparison, "measured_date": f"2005-{day}", "number": number, "value": value}
        for day, number, value in _OWN_MEASUREMENTS[letter]
    ]
    own_measurements.create_many(actor=actor, rows=measurements)
    rows = table(f"ccqm-k36{letter}")
    participants.create_many(actor=actor, rows=[_participant(comparison, row) for row in rows])
    reported_results.create_many(actor=actor, rows=[_reported_result(comparison, row) for row in rows])
    jobs.run_waiting()
    return comparison


def enter_k36(example: Example) -> None:
    """Enter both comparisons. Neither has its final report yet, so that a visitor can issue it."""
    actor = example.operator_a
    k36_a = enter(actor, "a")
    enter(actor, "b")
    issue_report(actor=actor, record=k36_a, stage=Report.Stage.DRAFT_A, evaluation=current_evaluation(k36_a).pk)


def enter_pcb(example: Example) -> None:
    """Enter results that disagree, have degrees of freedom and have no dates, for a hierarchical model and scores."""
    actor = example.operator_a
    values = {
        "name": "PCB 28 in sediment",
        "measurand": "Mass fraction of PCB 28",
        "unit": "ng/g",
        "material": "Sediment",
        "description": _PCB_SOURCE,
        "method": "hierarchical-gauss",
        "method_reason": "The results differ by more than their uncertainties, and no result has a known fault.",
        "dispersion_basis": "entered",
        "dispersion": "0",
        "is_scored": True,
    }
    comparison = comparisons.create(actor=actor, values=values)
    rows = []
    for result in published_document("pcb-28")["results"]:
        numbers = {key: f"{result[key]:g}" for key in ("value", "u", "dof")}
        rows.append({"comparison": comparison, "participant": result["lab"], **numbers})
    reported_results.create_many(actor=actor, rows=rows)
