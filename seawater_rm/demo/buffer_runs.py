"""The measurements of the example's TRIS batch: constructed Harned cells, and constructed absorbances."""

from datetime import UTC, datetime, time, timedelta
from typing import Any

from batches.models import Batch
from batches.reagent_lots.services import reagent_lots
from laboratory.models import Person
from measurements.electrodes.services import electrode_sets
from measurements.models import HarnedRun, Solution, SpectroRun
from measurements.runs.readings import record_sheet, save_draft
from measurements.runs.services import start_run
from measurements.series.models import Point
from measurements.series.services import post_series
from measurements.sheets.nesting import flatten
from seawater_rm.demo.inputs import HARNED_TEMPERATURES_C, constructed_series, harned_sheet
from seawater_rm.demo.laboratory import CONSTRUCTED, LNE_PAPER, add_instrument, days_ago, record_run

_CHECKED_BOTTLES = (10, 30, 50)
_DRIFT_BEFORE_THE_CHECK_V = -20e-6
# The bottle, and its absorbance at 578 nm after the first and after the second addition of dye.
_CUVETTES = ((20, "0.7196", "1.4359"), (40, "0.7189", "1.4350"), (60, "0.7202", "1.4366"))


def _harned_set_up(actor: Person) -> dict[str, Any]:
    electrodes = {
        "name": "Electrode set A",
        "electrodes": [f"Ag{number}" for number in range(1, 7)],
        "made_date": days_ago(100),
        "notes": CONSTRUCTED,
    }
    return {
        "electrode_set": electrode_sets.create(actor=actor, values=electrodes),
        "temperatures_c": list(HARNED_TEMPERATURES_C),
        "voltmeter": add_instrument(actor, "voltmeter", "Voltmeter", "0.000020"),
        "bath_thermometer": add_instrument(actor, "thermometer", "Harned bath thermometer", "0.022"),
        "barometer": add_instrument(actor, "barometer", "Harned barometer", "200"),
        "notes": f"{CONSTRUCTED} The potentials are worked back from Tables 1, 3 and S3 of {LNE_PAPER}.",
    }


def _record_from_logged_series(actor: Person, run: HarnedRun) -> None:
    """Fill in a later check at 25 °C, whose potentials are posted as series and not typed."""
    sheet = harned_sheet("buffer", temperatures_c=["25"])
    sheet["cells"] = sheet["cells"][: len(_CHECKED_BOTTLES)]
    settled_by_electrode_v = {}
    for cell, number in zip(sheet["cells"], _CHECKED_BOTTLES, strict=True):
        cell["number"] = number
        settled_by_electrode_v[cell["electrode"]] = float(cell.pop("emf_v")) + _DRIFT_BEFORE_THE_CHECK_V
    save_draft(actor=actor, record=run, cells=flatten(sheet), sheet_version=run.sheet_version)
    began_at = datetime.combine(run.measured_date, time(8, 30), UTC)
    for seed, (electrode, settled_v) in enumerate(settled_by_electrode_v.items()):
        points = []
        for place, potential in enumerate(constructed_series(settled_v, seed)):
            points.append(Point(began_at + place * timedelta(minutes=2), potential))
        post_series(actor=actor, run=run, nominal_c="25", electrode=electrode, points=points)
    record_sheet(actor=actor, record=run, sheet_version=run.sheet_version)


def measure_in_harned_cells(actor: Person, batch: Batch, acids: list[Solution]) -> HarnedRun:
    """Record the three steps that give pH_T, and a later check. Gives the run of the buffer."""
    set_up = _harned_set_up(actor)

    def start(step: str, age_days: int, **details: Any) -> HarnedRun:
        values = {**set_up, "step": step, "measured_date": days_ago(age_days), **details}
        return start_run(actor=actor, model=HarnedRun, values=values)

    electrode_check = start("electrodes", age_days=27)
    record_run(electrode_check, harned_sheet("electrodes"))

    acid_series = start("acid_series", age_days=25, electrode_check=electrode_check, acid_solutions=acids)
    record_run(acid_series, harned_sheet("acid_series", [acid.name for acid in acids]))

    buffer_run = start("buffer", age_days=23, electrode_check=electrode_check, acid_series=acid_series, batches=[batch])
    record_run(buffer_run, harned_sheet("buffer"))

    later_check = start(
        "buffer",
        age_days=2,
        electrode_check=electrode_check,
        batches=[batch],
        is_check=True,
        temperatures_c=["25"],
        notes=f"{CONSTRUCTED} Its potentials are logged series.",
    )
    _record_from_logged_series(actor, later_check)
    return buffer_run


def measure_with_dye(actor: Person, batch: Batch) -> None:
    """Record a spectrophotometer run of three bottles."""
    dye = {"kind": "dye", "name": "m-Cresol purple", "is_purified": True, "notes": CONSTRUCTED}
    values = {
        "batches": [batch],
        "measured_date": days_ago(20),
        "dye_lot": reagent_lots.create(actor=actor, values=dye),
        "spectrophotometer": add_instrument(actor, "spectrophotometer", "Spectrophotometer", "0.0004"),
        "notes": CONSTRUCTED,
    }
    cuvettes = []
    for place, (number, first_a578, second_a578) in enumerate(_CUVETTES, 1):
        cuvette = {
            "name": f"C{place}",
            "number": number,
            "temperature_c": "25.00",
            "a434": "0.3012",
            "a578": first_a578,
            "a730": "0.0011",
            "blank": {"a434": "0.0009", "a578": "0.0006", "a730": "0.0004"},
            "second_addition": {"a434": "0.6011", "a578": second_a578, "a730": "0.0013"},
        }
        cuvettes.append(cuvette)
    run = start_run(actor=actor, model=SpectroRun, values=values)
    record_run(run, {"cuvettes": cuvettes})
