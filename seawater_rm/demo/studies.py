"""The example's studies and budgets."""

from typing import Any

from batches.models import Batch
from laboratory.background import jobs
from laboratory.models import Person
from measurements.models import HarnedRun, Run
from seawater_rm.demo.inputs import published_table
from seawater_rm.demo.laboratory import CONSTRUCTED
from uncertainty.budgets.services import budget_parts
from uncertainty.evaluations.services import evaluate_document
from uncertainty.models import Study
from uncertainty.studies.services import checks, homogeneity_studies, stability_studies, study_values

POOLED = "Storage of P130 to P144 (Bacon et al. 2007)"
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


def _use(actor: Person, batch: Batch, study: Study, why: str = "", **more: Any) -> None:
    values = {"batch": batch, "role": study.specific.role, "basis": "study", "study": study, "justification": why}
    budget_parts.create(actor=actor, values=values | more)


def enter_published(actor: Person) -> None:
    """Table 5 as checks and a pooled study, and Table 4 as a document: the example's P145 is not the table's."""
    rows, batches = published_table(5), Batch.objects.in_bulk(field_name="code")
    typed = [
        {"batch": batches[row["batch"]], "quantity": "k15", "measured_date": row["check_date"], "value": row["k15"]}
        | {"u": "4.7e-6", "age_weeks": row["printed_age_weeks"], "notes": f"Table 5; bottles measured: {row['checks']}"}
        for row in rows
    ]
    checks.create_many(actor=actor, rows=typed)
    notes = "Published by Bacon et al. (2007), Table 5. Each check is given that paper's usual u, from its Table 2b."
    values = {
        "name": POOLED,
        "quantity": "k15",
        "period": "36",
        "batches": {each["batch"] for each in typed},
        "notes": notes,
    }
    stability_studies.create(actor=actor, values=values)
    calibrations = [
        {key: row[key] for key in ("batch", "operator", "kcl_lot")} | {"k15": float(row["r21"]) / float(row["z_n15"])}
        for row in published_table(4)
    ]
    document = {
        "kind": "calibration-effects",
        "title": "Table 4 of Bacon et al. (2007), as published",
        "calibrations": calibrations,
    }
    evaluate_document(actor=actor, document=document)


def study_p145(actor: Person, batch: Batch) -> None:
    jobs.run_waiting()
    common = {"batches": [batch], "quantity": "k15", "notes": CONSTRUCTED}
    _use(
        actor,
        batch,
        homogeneity_studies.create(
            actor=actor, values=common | {"name": "Homogeneity of P145", "runs": batch.runs.all()}
        ),
    )
    values = {
        "name": "Transport of P145",
        "purpose": "transport",
        "conditions": "At 40 °C",
        "period": "14",
        "schedule": [0, 7, 14, 28],
    }
    transport = stability_studies.create(actor=actor, values=common | values)
    study_values.create_many(
        actor=actor, rows=[{"study": transport, "exposure_days": days, "value": value} for days, value in _TRANSPORT]
    )
    _use(actor, batch, transport)
    _use(
        actor,
        batch,
        Study.objects.get(name=POOLED),
        "It is from a pooled study of fifteen earlier batches of the same water.",
    )
    own = {"name": "Storage of P145", "period": "36", "schedule": [2, 6, 12, 24, 36]}
    stability_studies.create(actor=actor, values=common | own)


def adopt_for_p147(actor: Person, batch: Batch) -> None:
    for name in ("Homogeneity of P145", POOLED, "Transport of P145"):
        _use(
            actor,
            batch,
            Study.objects.get(name=name),
            "It is adopted from earlier batches of the same water, made in the same way.",
        )


def study_buffer(actor: Person, batch: Batch, run: HarnedRun) -> None:
    """The LNE paper's slope and shelf life, by the default methods. So U is larger than the paper's."""
    jobs.run_waiting()
    for nominal_c in run.temperatures_c:
        values: dict[str, object] = {
            "name": f"Homogeneity of {batch} at {nominal_c} °C",
            "batches": [batch],
            "runs": [Run.objects.get(pk=run.pk)],
        }
        values |= {"quantity": "ph_t", "temperature_c": nominal_c, "notes": CONSTRUCTED}
        _use(actor, batch, homogeneity_studies.create(actor=actor, values=values), temperature_c=nominal_c)
    values = {
        "name": f"Stability of {batch} (the LNE paper)",
        "batches": [batch],
        "quantity": "acidity_function",
        "temperature_c": "25",
    }
    values |= {
        "is_entered": True,
        "slope": "-0.00047",
        "u_slope": "0.00017",
        "time_unit": "months",
        "point_count": 11,
        "duration": "8",
    }
    values |= {
        "period": "6",
        "source": "Published in Table 2 of the LNE paper on its TRIS reference material",
    }
    _use(
        actor,
        batch,
        stability_studies.create(actor=actor, values=values),
        "It was studied at 25 °C, and the same drift is taken at the other temperatures.",
    )
    why = "The paper that this example follows studied storage only. A real producer would have to show this."
    budget_parts.create(
        actor=actor, values={"batch": batch, "role": "transport", "basis": "negligible", "justification": why}
    )
