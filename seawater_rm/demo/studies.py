"""The example's studies and budgets."""

from typing import Any

from batches.models import Batch
from laboratory.background import jobs
from laboratory.models import Person
from measurements.models import HarnedRun, Run
from seawater_rm.demo.inputs import published_calibrations, published_table
from seawater_rm.demo.laboratory import CONSTRUCTED, LNE_PAPER
from uncertainty.budgets.services import budget_parts
from uncertainty.evaluations.services import evaluate_document
from uncertainty.models import Study
from uncertainty.monitoring.services import checks
from uncertainty.studies.services import homogeneity_studies, stability_studies, study_values

POOLED = "Storage of P130 to P144 (Bacon et al. 2007)"
# The constructed transport study: the days of exposure, and K₁₅.
_TRANSPORT = (
    (0, "0.999806"),
    (0, "0.999803"),
    (7, "0.999802"),
    (7, "0.999806"),
    (14, "0.999807"),
    (14, "0.999803"),
    (28, "0.999804"),
    (28, "0.999806"),
)


def _put_in_budget(actor: Person, batch: Batch, study: Study, justification: str = "", **details: Any) -> None:
    values = {
        "batch": batch,
        "role": study.specific.role,
        "basis": "study",
        "study": study,
        "justification": justification,
        **details,
    }
    budget_parts.create(actor=actor, values=values)


def enter_published(actor: Person) -> None:
    """Enter Table 5 of Bacon et al. (2007) as checks and a pooled study, and its Table 4 as a document.

    Table 4 is evaluated apart from the batches, because the example's P145 is not the one in that table.
    """
    batches = Batch.objects.in_bulk(field_name="code")
    check_rows = [
        {
            "batch": batches[row["batch"]],
            "quantity": "k15",
            "measured_date": row["check_date"],
            "value": row["k15"],
            "u": "4.7e-6",
            "age_weeks": row["printed_age_weeks"],
            "notes": f"Table 5; bottles measured: {row['checks']}",
        }
        for row in published_table(5)
    ]
    checks.create_many(actor=actor, rows=check_rows)
    notes = "Published by Bacon et al. (2007), Table 5. Each check is given that paper's usual u, from its Table 2b."
    values = {
        "name": POOLED,
        "quantity": "k15",
        "period": "36",
        "batches": {row["batch"] for row in check_rows},
        "notes": notes,
    }
    stability_studies.create(actor=actor, values=values)
    document = {
        "kind": "calibration-effects",
        "title": "Table 4 of Bacon et al. (2007), as published",
        "calibrations": published_calibrations(),
    }
    evaluate_document(actor=actor, document=document)


def study_p145(actor: Person, batch: Batch) -> None:
    """Complete the budget of P145, and begin its own storage study."""
    jobs.run_waiting()
    common = {"batches": [batch], "quantity": "k15", "notes": CONSTRUCTED}

    values = {**common, "name": "Homogeneity of P145", "runs": batch.runs.all()}
    homogeneity = homogeneity_studies.create(actor=actor, values=values)
    _put_in_budget(actor, batch, homogeneity)

    values = {
        **common,
        "name": "Transport of P145",
        "purpose": "transport",
        "conditions": "At 40 °C",
        "period": "14",
        "schedule": [0, 7, 14, 28],
    }
    transport = stability_studies.create(actor=actor, values=values)
    rows = [{"study": transport, "exposure_days": days, "value": value} for days, value in _TRANSPORT]
    study_values.create_many(actor=actor, rows=rows)
    _put_in_budget(actor, batch, transport)

    justification = "It is from a pooled study of fifteen earlier batches of the same water."
    _put_in_budget(actor, batch, Study.objects.get(name=POOLED), justification)

    values = {**common, "name": "Storage of P145", "period": "36", "schedule": [2, 6, 12, 24, 36]}
    stability_studies.create(actor=actor, values=values)


def adopt_for_p147(actor: Person, batch: Batch) -> None:
    """Complete the budget of P147 with the studies of earlier batches."""
    justification = "It is adopted from earlier batches of the same water, made in the same way."
    for name in ("Homogeneity of P145", POOLED, "Transport of P145"):
        _put_in_budget(actor, batch, Study.objects.get(name=name), justification)


def study_buffer(actor: Person, batch: Batch, run: HarnedRun) -> None:
    """Complete the buffer's budget, with the LNE paper's slope and shelf life.

    It uses the default methods, so its U is larger than the paper's.
    """
    jobs.run_waiting()
    for nominal_c in run.temperatures_c:
        values = {
            "name": f"Homogeneity of {batch} at {nominal_c} °C",
            "batches": [batch],
            "runs": [Run.objects.get(pk=run.pk)],
            "quantity": "ph_t",
            "temperature_c": nominal_c,
            "notes": CONSTRUCTED,
        }
        homogeneity = homogeneity_studies.create(actor=actor, values=values)
        _put_in_budget(actor, batch, homogeneity, temperature_c=nominal_c)

    values = {
        "name": f"Stability of {batch} (the LNE paper)",
        "batches": [batch],
        "quantity": "acidity_function",
        "temperature_c": "25",
        "is_entered": True,
        "slope": "-0.00047",
        "u_slope": "0.00017",
        "time_unit": "months",
        "point_count": 11,
        "duration": "8",
        "period": "6",
        "source": f"Published in Table 2 of {LNE_PAPER}",
    }
    stability = stability_studies.create(actor=actor, values=values)
    justification = "It was studied at 25 °C, and the same drift is taken at the other temperatures."
    _put_in_budget(actor, batch, stability, justification)

    justification = "The paper that this example follows studied storage only. A real producer would have to show this."
    values = {"batch": batch, "role": "transport", "basis": "negligible", "justification": justification}
    budget_parts.create(actor=actor, values=values)
