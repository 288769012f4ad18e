"""Batches P130 to P146 as Bacon et al. (2007) published them, entered as results only."""

from statistics import fmean

from batches.batches.services import create_batch
from measurements.calibration_runs.services import past_calibrations
from metrology.rounding import round_value
from seawater_rm.demo.inputs import published_k15, published_table
from seawater_rm.demo.laboratory import Example
from uncertainty.evaluations.services import evaluate_batch

_WORKED_IN_FULL = "P145"


def _printed_label(label: dict[str, str], *, has_calibrations: bool) -> dict[str, str]:
    notes = "Published by Bacon et al. (2007): U in section 5, the label in Table 5"
    if has_calibrations:
        notes += ", the calibrations in Table 4"
    return {
        "container": label["container"],
        "label_date": label["batch_date"],
        "label_k15": label["label_k15"],
        "label_expanded_u": "0.00001",
        "notes": f"{notes}.",
    }


def _label_from(calibrations: list[dict[str, str]]) -> dict[str, str]:
    mean = fmean(published_k15(row) for row in calibrations)
    return {
        "label_date": max(row["date"] for row in calibrations),
        "label_k15": round_value(mean, 5),
        "notes": (
            "Calibrations published by Bacon et al. (2007), Table 4. The paper prints no label for this batch: "
            "the one here is their rounded mean, with the date of the last."
        ),
    }


def enter(example: Example) -> None:
    """Enter each batch of Tables 4 and 5 but P145, with its label and its calibrations."""
    actor = example.operator_a
    all_calibrations = published_table(4)
    labels = {row["batch"]: row for row in published_table(5)}
    codes = {row["batch"] for row in all_calibrations}.union(labels)
    codes.discard(_WORKED_IN_FULL)
    for code in sorted(codes):
        calibrations = [row for row in all_calibrations if row["batch"] == code]
        if code in labels:
            label = _printed_label(labels[code], has_calibrations=bool(calibrations))
        else:
            label = _label_from(calibrations)
        batch = create_batch(actor=actor, values={"origin": "past", "code": code, **label})
        for row in calibrations:
            values = {
                "batch": batch,
                "measured_date": row["date"],
                "operator": row["operator"],
                "kcl_lot": row["kcl_lot"],
                "z_n15": row["z_n15"],
                "r15": row["r21"],
            }
            past_calibrations.create(actor=actor, values=values)
        if calibrations:
            evaluate_batch(actor=actor, batch=batch)
