"""Which runs an upload offers, starting one from it, and each instrument's way onto a sheet. All is constructed."""

from datetime import datetime, time, timedelta

from batches.batches.services import create_batch
from batches.reagent_lots.services import reagent_lots
from laboratory.background import jobs
from measurements.models import CalibrationRun, Series, SpectroRun
from measurements.runs.services import start_run
from measurements.sheets.stored import current_cells
from measurements.uploads.offers import new_runs_to_offer, runs_to_offer
from measurements.uploads.services import read_again
from seawater_rm.demo.inputs import constructed_series
from seawater_rm.demo.laboratory import days_ago
from tests.support import files
from tests.support.uploads import accept, upload


def spectro_set_up(tris):
    assert tris.buffer
    dye = reagent_lots.create(actor=tris.actor, values={"kind": "dye", "name": "Dye"})
    return {"dye_lot": dye, "spectrophotometer": tris.lab.instrument("spectrophotometer")}


def test_only_runs_that_can_take_a_file_are_offered(tris, signed_in):
    lab = tris.lab
    calibration, harned = lab.start(), tris.start("electrodes")
    offers = {
        files.OSIL: ([calibration], {"calibration-run", "salinometer-run"}),
        files.TABLE: ([calibration], {"calibration-run", "salinometer-run"}),  # its temperature does not count
        files.FLUKE: ([harned], {"harned-run"}),
        files.CHEMSTATION: ([], {"spectro-run"}),
        files.SBI: ([calibration], {"calibration-run", "solution", "salinometer-run"}),
        files.LABVIEW.replace("Volts\tDeg C", "MPa\tml"): ([], set()),
    }
    for text, (runs, kinds) in offers.items():
        made = upload(lab, text)
        new_runs = new_runs_to_offer(made)
        assert (runs_to_offer(made, None), {new.kind.model.route for new in new_runs}) == (runs, kinds)
        if text == files.SBI:
            assert [new.variant for new in new_runs if new.kind.model.route == "salinometer-run"] == ["linearity"]

    client = signed_in(lab.operator_a)
    page = client.get(f"{made.get_absolute_url()}?run={harned.pk}").text
    assert "No kind of run has a place" in page and "has no place for what this file measures" in page
    assert client.get(f"/uploads/{made.pk}/start/?kind=harned-run&variant=buffer").url == made.get_absolute_url()


def start_from(client, made, kind, variant=""):
    """Open the start page and send it as it is filled in. Gives its first values, and the address that follows."""
    address = f"/uploads/{made.pk}/start/?kind={kind}&variant={variant}"
    form = client.get(address).context["form"]
    fields = {field.html_name: field.value() for field in form if field.value() not in (None, False)}
    answer = client.post(address, fields)
    assert answer.status_code == 302, answer.context["form"].errors
    return form.initial, answer.url


def test_a_calibration_starts_with_the_files_date_instrument_batches_and_bottles(lab, signed_in):
    lab.start()
    second, other, day = lab.instrument("salinometer", "Second"), lab.bottled("P200-B"), days_ago(9)
    labels = ["S1", "p200-0130", "P200-B bottle 7", "P200 4", "P200 130", "P200 9999"]
    text = "Sample,Date,2Rt\n" + "".join(f"{label},{day},1.99962\n" for label in labels)
    made = upload(lab, text, instrument=second)
    _, address = start_from(signed_in(lab.operator_a), made, "calibration-run")

    run = CalibrationRun.objects.latest("pk")
    assert address == f"{made.get_absolute_url()}?run={run.pk}"
    assert (run.measured_date, run.salinometer, set(run.batches.all())) == (day, second, {lab.batch, other})
    cells = current_cells(run)
    bottles = [(cells[f"bottles.{place}.batch"], cells[f"bottles.{place}.number"]) for place in range(3)]
    assert bottles == [("P200", "130"), ("P200", "4"), ("P200-B", "7")] and "bottles.3.number" not in cells
    assert not run.acceptances.exists()


def test_a_salinometer_run_starts_with_the_files_standard(lab, signed_in):
    label = {
        "origin": "bought",
        "producer": "Maker",
        "label_date": days_ago(9),
        "label_k15": "0.99981",
        "expiry_date": days_ago(-100),
    }
    standard, _ = (create_batch(actor=lab.operator_a, values=label | {"code": code}) for code in ("P160", "P161"))
    made = upload(lab, files.OSIL.replace("p200", "p160"))
    page = signed_in(lab.operator_a).get(f"/uploads/{made.pk}/start/?kind=salinometer-run&variant=samples")
    initial = page.context["form"].initial
    assert (initial["standard"], str(initial["measured_date"])) == (standard, "2024-10-28")


def test_spectra_that_name_a_bottle_reach_the_row_that_was_made_for_it(tris, signed_in):
    lab = tris.lab
    spectro_set_up(tris)
    blank = upload(lab, files.SHIMADZU.replace("C1 blank", "T1-12 blank"))
    start_from(signed_in(lab.operator_a), blank, "spectro-run")
    run = SpectroRun.objects.get()
    accept(lab, blank, run)
    accept(lab, upload(lab, "T1 bottle 12\n" + files.PERKINELMER), run)
    cells = current_cells(run)
    assert [cells[f"cuvettes.0.{key}"] for key in ("number", "blank.a578", "a434")] == ["12", "0.7196", "0.301200"]


def test_each_spectrophotometers_scan_goes_on_a_sheet(tris):
    lab = tris.lab
    values = spectro_set_up(tris) | {"batches": [tris.batch], "measured_date": days_ago(1)}
    run = start_run(actor=tris.actor, model=SpectroRun, values=values)
    asked = upload(lab, files.OCEAN_OPTICS.replace("Absorbance", "Scan"), instrument=values["spectrophotometer"])
    assert asked.question == "spectrum"
    read_again(actor=lab.operator_a, record=asked, answers={"spectrum": "absorbance"}, remember=True)
    jobs.run_waiting()
    asked.refresh_from_db()
    for row, made in enumerate([asked, upload(lab, files.GENESYS), upload(lab, files.SPECTRUM)]):
        accept(lab, made, run, {1: f"cuvettes.{row}:"})
        assert [current_cells(run)[f"cuvettes.{row}.a{nm}"] for nm in (434, 578, 730)] == [
            "0.3012",
            "0.7196",
            "-0.0011",
        ]

    # The next file of the same instrument may hold counts.
    again = upload(lab, files.OCEAN_OPTICS.replace("Absorbance", "Next"), instrument=asked.instrument)
    assert again.question == "spectrum"


def test_each_balances_weight_goes_on_a_sheet(lab):
    run = lab.start()
    for row, text in enumerate([files.A_AND_D, files.SBI.replace("40.28750 g ", "40287.50 mg")]):
        accept(lab, upload(lab, text), run, {1: f"solutions.{row}.scoop_full_g"})
        assert current_cells(run)[f"solutions.{row}.scoop_full_g"] == "40.28750"


def test_each_meters_log_gives_a_series_and_the_bath(tris):
    lab = tris.lab
    began = datetime.combine(days_ago(15), time(9))
    for seed, write in enumerate([files.keithley_log, files.fluke_log, files.labview_log]):
        potentials = constructed_series(0.4637, seed)
        scans = [(began + timedelta(minutes=2 * place), text) for place, text in enumerate(potentials)]
        run = tris.start("electrodes")
        accept(lab, upload(lab, write(scans)), run)
        series = Series.objects.get(run=run)
        assert (series.electrode, [point.emf_v for point in series.points]) == ("Ag1", list(potentials))
        assert series.points[-1].logged_at - series.points[0].logged_at == scans[-1][0] - began
        assert current_cells(run)["baths.0.temperature_c"] == "25.0030"
