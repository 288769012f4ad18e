"""Batches P130 to P146 as Bacon et al. (2007) published them, entered as results only."""

from statistics import fmean

from batches.batches.services import create_batch
from measurements.calibration_runs.services import past_calibrations
from metrology.rounding import round_value
from seawater_rm.demo.inputs import published_table
from seawater_rm.demo.laboratory import Example
from uncertainty.evaluations.services import evaluate_batch

_WORKED_IN_FULL = "P145"


def enter(example: Example) -> None:
    actor, calibrations = example.operator_a, published_table(4)
    labels = {row["batch"]: row for row in published_table(5)}
    for code in sorted({row["batch"] for row in calibrations}.union(labels) - {_WORKED_IN_FULL}):
        rows = [row for row in calibrations if row["batch"] == code]
        if label := labels.get(code):
            values = {
                "container": label["container"],
                "label_date": label["batch_date"],
                "label_k15": label["label_k15"],
                "label_expanded_u": "0.00001",
            }
            notes = "Published by Bacon et al. (2007): U in section 5, the label in Table 5" + (
                ", the calibrations in Table 4." if rows else "."
            )
        else:
            mean = fmean(float(row["r21"]) / float(row["z_n15"]) for row in rows)
            values = {"label_date": max(row["date"] for row in rows), "label_k15": round_value(mean, 5)}
            notes = (
                "Calibrations published by Bacon et al. (2007), Table 4. The paper prints no label for this batch: "
                "the one here is their rounded mean, with the date of the last."
            )
        batch = create_batch(actor=actor, values={"origin": "past", "code": code, "notes": notes} | values)
        for row in rows:
            result = {"measured_date": row["date"], "r15": row["r21"]} | {
                key: row[key] for key in ("operator", "kcl_lot", "z_n15")
            }
            past_calibrations.create(actor=actor, values={"batch": batch} | result)
        if rows:
            evaluate_batch(actor=actor, batch=batch)
