"""Constructed files and sheets from the nights on which the clocks changed in Europe/Berlin."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from laboratory.background import jobs
from measurements.models import SalinometerRun, Series
from measurements.runs.readings import record_sheet
from measurements.runs.record_cache import RecordCache
from measurements.runs.services import start_run
from measurements.salinometer_runs.documents import salinometer_document
from measurements.sheets.stored import current_cells
from measurements.uploads.acceptances import accept_upload
from measurements.uploads.services import post_upload
from measurements.uploads.times import sheet_times
from metrology.kinds import evaluate
from seawater_rm.demo import salinometry as demo
from seawater_rm.demo.laboratory import days_ago

BERLIN = ZoneInfo("Europe/Berlin")
BOTTLES = (("B12 start", "1.99974"), ("Cast 1", "1.98412"), ("Cast 2", "1.98412"), ("B12 end", "1.99978"))
IN_SPRING, IN_AUTUMN = [34.68746, 34.68720], [34.68743, 34.68719]  # computed independently, by elapsed time


@pytest.fixture
def run(lab):
    lab.settings(time_zone="Europe/Berlin")
    values = {"standard": demo.buy_standard(lab.operator_a), "salinometer": lab.set_up["salinometer"]}
    return start_run(actor=lab.operator_a, model=SalinometerRun, values=values | {"measured_date": days_ago(9)})


def accept(lab, run, lines):
    upload, _ = post_upload(actor=lab.operator_a, content="\n".join([*lines, ""]).encode())
    jobs.run_waiting()
    upload.refresh_from_db()
    accept_upload(actor=lab.operator_a, record=upload, run=run, sheet_version=run.sheet_version)


def casts(document):
    return [entry["practical_salinity"] for entry in evaluate(document)["samples"][1:3]]


@pytest.mark.parametrize(
    ("day", "times", "salinities"),
    [
        ("2025-03-30", ("01:30:00", "01:50:00", "03:10:00", "03:30:00"), IN_SPRING),
        ("2025-10-26", ("02:10:00", "02:40:00", "02:05:00", "02:30:00"), IN_AUTUMN),
        ("2025-10-26", ("02:10:00+02:00", "02:40:00+02:00", "02:05:00+01:00", "02:30:00+01:00"), IN_AUTUMN),
    ],
)
def test_drift_in_a_file_goes_by_elapsed_time(lab, run, day, times, salinities):
    rows = [f"{name},{day} {time},{reading}" for (name, reading), time in zip(BOTTLES, times, strict=True)]
    accept(lab, run, ["Sample,Time,2Rt", *rows])
    record_sheet(actor=lab.operator_a, record=run, sheet_version=run.sheet_version)
    assert casts(salinometer_document(run, RecordCache())) == pytest.approx(salinities, abs=1e-5)


def test_typed_times_get_the_zone_only_on_the_night_of_a_change(lab, run):
    cells = {}
    for place, time in enumerate(("01:30", "01:50", "03:10", "03:30")):
        name, reading = BOTTLES[place]
        cells |= {f"waters.{place}.name": name, f"waters.{place}.time": time, f"waters.{place}.readings_2rt.0": reading}
    record_sheet(actor=lab.operator_a, record=run, cells=cells, sheet_version=run.sheet_version)
    run.standard.label_date = date(2025, 1, 1)
    run.measured_date = date(2025, 3, 31)
    assert not {"time_zone", "correction"} & salinometer_document(run, RecordCache()).keys()
    run.measured_date = date(2025, 3, 30)
    assert casts(salinometer_document(run, RecordCache())) == pytest.approx(IN_SPRING, abs=1e-5)


def test_a_bottle_that_was_being_read_when_the_clocks_changed():
    ends = ["2025-03-30T01:59:00", "2025-03-30T03:03:00"]
    sample = {"group": 1, "time": "2025-03-30T02:31:00", "first_and_last_time": ends}
    assert sheet_times([sample], BERLIN) == {1: "02:01:00+01:00"}


def test_a_baths_mean_is_that_of_the_stable_hour_and_not_of_its_twin(tris):
    tris.lab.settings(time_zone="Europe/Berlin")
    run, lines = tris.start("electrodes"), ["Scan,Time,101 <Ag1> (VDC),201 <Bath> (C)"]
    for scan in range(60):
        shown = (datetime(2025, 10, 26, tzinfo=UTC) + timedelta(minutes=2 * scan)).astimezone(BERLIN)
        emf_v, bath_c = (0.4637 + 2e-5 * (30 - scan), 25.1) if scan < 30 else (0.4637, 25.0)
        lines.append(f"{scan + 1},{shown:%Y/%m/%d %H:%M:%S}:000,{emf_v:.6f},{bath_c}")
    accept(tris.lab, run, lines)
    assert Series.objects.get().as_document()["time_s"] == [120 * scan for scan in range(60)]
    assert current_cells(run)["baths.0.temperature_c"] == "25.0000"
