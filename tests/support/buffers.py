"""A TRIS buffer in the small laboratory, made through the services."""

from datetime import UTC, datetime, timedelta
from functools import cached_property

from batches.batches.services import create_batch, fill_batch
from laboratory.background import jobs
from measurements.electrodes.services import electrode_sets
from measurements.models import HarnedRun
from measurements.runs.readings import record_sheet
from measurements.runs.services import start_run
from measurements.series.models import Point
from measurements.sheets.nesting import flatten
from seawater_rm.demo import buffer as demo
from seawater_rm.demo.inputs import harned_sheet
from seawater_rm.demo.laboratory import days_ago
from tests.support.lab import changed
from uncertainty.evaluations.survey import batch_standing

ELECTRODES = [f"Ag{number}" for number in range(1, 7)]


def logged(texts):
    began_at = datetime(2024, 5, 1, 8, tzinfo=UTC)
    return [Point(began_at + place * timedelta(minutes=2), text) for place, text in enumerate(texts)]


class Buffers:
    """Each part is made when it is first asked for, at 25 °C alone."""

    def __init__(self, lab):
        self.lab, self.actor = lab, lab.operator_a
        self.batch = create_batch(actor=self.actor, values={"material": "tris", "code": "T1"})
        self.balance = lab.instrument("balance", expanded_u="0.02")
        self.weighing = {
            "ingredient_balance": self.balance,
            "solution_balance": self.balance,
            "measured_date": days_ago(20),
        }

    @cached_property
    def lots(self):
        return demo.published_stocks(self.actor)

    @cached_property
    def buffer(self):
        made = demo.weigh_published_buffer(self.actor, self.batch, self.lots, self.weighing)
        fill_batch(actor=self.actor, record=self.batch, filled_date=days_ago(19), bottle_count=60)
        return made

    @cached_property
    def acids(self):
        return demo.weigh_acids(self.actor, self.weighing | {"reagent_lots": self.lots[:4]})

    def electrode_set(self, name):
        return electrode_sets.create(
            actor=self.actor, values={"name": name, "electrodes": ELECTRODES, "made_date": days_ago(90)}
        )

    @cached_property
    def set_up(self):
        return {
            "electrode_set": self.electrode_set("Set A"),
            "voltmeter": self.lab.instrument("voltmeter"),
            "temperatures_c": ["25"],
        }

    def start(self, step, actor=None, **values):
        usual = {"step": step, "measured_date": days_ago({"electrodes": 15, "acid_series": 12, "buffer": 10}[step])}
        if step == "acid_series":
            usual |= {"electrode_check": self.check, "acid_solutions": self.acids}
        elif step == "buffer":
            usual |= {
                "electrode_check": self.check,
                "acid_series": self.acid_series,
                "batches": list(self.buffer.batches.all()),
            }
        return start_run(actor=actor or self.actor, model=HarnedRun, values=self.set_up | usual | values)

    def cells(self, step, **changes):
        names = [acid.name for acid in self.acids] if step == "acid_series" else ()
        return changed(flatten(harned_sheet(step, names, ["25"])), **changes)

    def record(self, step, cells=None, **values):
        run = self.start(step, **values)
        record_sheet(actor=run.operator, record=run, cells=cells or self.cells(step), sheet_version=run.sheet_version)
        jobs.run_waiting()
        return run

    @cached_property
    def check(self):
        return self.record("electrodes")

    @cached_property
    def acid_series(self):
        return self.record("acid_series")

    @cached_property
    def run(self):
        return self.record("buffer")

    def standing(self):
        self.batch.refresh_from_db()
        return batch_standing(self.batch)

    def ph_t(self):
        return self.standing().characterisation.current.result["temperatures"][0]["ph_t"]
