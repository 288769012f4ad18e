"""One batch taken to its certificate, and one left for a visitor to finish."""

from datetime import datetime, time
from typing import Any

from django.conf import settings

from batches.batches.services import create_batch, fill_batch, tank_log
from batches.models import Batch
from certificates.approval.drafts import prepare_certificate, submit_certificate
from certificates.approval.issuing import issue_certificate
from certificates.approval.review import Review
from laboratory.background import jobs
from laboratory.models import Person
from measurements.models import CalibrationRun
from measurements.runs.readings import record_sheet, save_draft
from measurements.runs.services import start_run
from measurements.sheets.nesting import flatten
from measurements.uploads.services import post_upload
from seawater_rm.demo import studies
from seawater_rm.demo.inputs import constructed_osil, constructed_sheet, salinometer_samples
from seawater_rm.demo.laboratory import CONSTRUCTED, Example, days_ago

_ACCEPTED = "The ages are used as the paper prints them."


def _bottled_batch(example: Example, code: str, notes: str, *, filled_days_ago: int) -> Batch:
    actor = example.operator_a
    batch = create_batch(
        actor=actor,
        values={"code": code, "source_water": "North-east Atlantic surface water", "volume_ml": "230", "notes": notes},
    )
    log: tuple[tuple[int, dict[str, Any]], ...] = (
        (
            35,
            {
                "step": "filtering",
                "pore_size_um": "0.2",
                "duration_h": "720",
                "notes": "Circulated through cartridge filters.",
            },
        ),
        (20, {"step": "uv", "duration_h": "24"}),
        (8, {"step": "dilution", "water_added_l": "92", "salinity_after": "34.993"}),
    )
    for days_before, entry in log:
        tank_log.create(
            actor=actor, values={"batch": batch, "done_date": days_ago(filled_days_ago + days_before)} | entry
        )
    return fill_batch(actor=actor, record=batch, filled_date=days_ago(filled_days_ago), bottle_count=1600)


def _calibrate(
    example: Example,
    actor: Person,
    batch: Batch,
    sheet: dict[str, Any],
    age_days: int,
    *,
    finished: bool = True,
    **more: Any,
) -> None:
    set_up = example.set_up | {"batches": [batch], "measured_date": days_ago(age_days), "notes": CONSTRUCTED}
    run = start_run(actor=actor, model=CalibrationRun, values=set_up | more)
    (record_sheet if finished else save_draft)(
        actor=actor, record=run, cells=flatten(sheet), sheet_version=run.sheet_version
    )


def certify_p145(example: Example) -> None:
    notes = (
        f"{CONSTRUCTED} The readings are made to resemble the calibrations of P145 in Bacon et al. (2007); "
        "the dates are recent."
    )
    batch = _bottled_batch(example, "P145", notes, filled_days_ago=64)
    _calibrate(example, example.operator_a, batch, constructed_sheet("a"), 60)
    _calibrate(example, example.operator_b, batch, constructed_sheet("b"), 54)
    studies.study_p145(example.operator_a, batch)
    certify(example, batch)


def certify(example: Example, batch: Batch) -> None:
    jobs.run_waiting()
    certificate = submit_certificate(
        actor=example.operator_a, record=prepare_certificate(actor=example.operator_a, batch=batch)
    )
    issue_certificate(
        actor=example.approver,
        record=certificate,
        password=settings.DEMO_PASSWORD,
        lock_version=certificate.lock_version,
        flag_reasons={flag.key: _ACCEPTED for flag in Review.of(certificate).flags},
    )


def begin_p147(example: Example) -> None:
    notes = (
        f"{CONSTRUCTED} It reuses the constructed readings of P145. To finish it, continue the second run: "
        "pour the water for S5 as the sheet says, accept the salinometer's file that waits under Uploads, and enter "
        "the conditions at the end."
    )
    batch = _bottled_batch(example, "P147", notes, filled_days_ago=6)
    sheet = constructed_sheet("a")
    archived = [bottle | {"batch": "P145", "number": bottle["number"] + 1} for bottle in sheet["bottles"][:3]]
    sheet["bottles"] = [*(bottle | {"batch": batch.code} for bottle in sheet["bottles"]), *archived]
    _calibrate(example, example.operator_a, batch, sheet, 3, monitored_batches=[Batch.objects.get(code="P145")])
    studies.adopt_for_p147(example.operator_a, batch)
    sheet = constructed_sheet("b")
    rest = {"solutions": sheet["solutions"][-1:], "bottles": sheet["bottles"][-2:]}
    logged = constructed_osil(salinometer_samples(rest, batch.code), datetime.combine(days_ago(0), time()))
    last_solution = sheet["solutions"][-1]
    del last_solution["flask_full_g"], last_solution["readings_2rt"]
    for bottle in sheet["bottles"][-2:]:
        del bottle["readings_2rt"]
    sheet["conditions"] = {key: value for key, value in sheet["conditions"].items() if "start" in key}
    _calibrate(example, example.operator_b, batch, sheet, 0, finished=False)
    destination = {"instrument": example.set_up["salinometer"], "run": batch.runs.get(status="draft")}
    post_upload(actor=example.operator_b, content=logged, name="constructed-p147.dat", **destination)
