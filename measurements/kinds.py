"""The list and the start page of each kind of run."""

from collections.abc import Mapping
from typing import NamedTuple

import django_tables2 as tables
from django_filters import FilterSet

from laboratory.toolkit.pages.lists import ListTable, StateColumn, WhenColumn
from measurements.calibration_runs.forms import CalibrationRunForm
from measurements.harned_runs.forms import HarnedRunForm
from measurements.models import CalibrationRun, HarnedRun, Run, SalinometerRun, Solution, SpectroRun
from measurements.runs import filters
from measurements.runs.forms import RunForm
from measurements.salinometer_runs.forms import SalinometerRunForm
from measurements.solutions.forms import SolutionForm
from measurements.spectro_runs.forms import SpectroRunForm


class RunTable(ListTable):
    id = tables.Column("Run", linkify=True)
    measured_date = WhenColumn()
    batches = tables.ManyToManyColumn(linkify_item=True)
    operator = tables.Column(order_by="operator__full_name")
    state = StateColumn(order_by="status")

    class Meta(ListTable.Meta):
        sequence = ("id", "...", "state")

    def render_id(self, record: Run) -> str:
        return str(record)

    def value_batches(self, record: Run) -> str:
        return ", ".join(batch.code for batch in record.batches.all())


class CalibrationRunTable(RunTable):
    kcl_lot = tables.Column(linkify=True, order_by="kcl_lot__lot_number")


class SolutionTable(RunTable):
    id = tables.Column("Solution", linkify=True, order_by="name")
    description = tables.Column("What", order_by="purpose")
    measured_date = WhenColumn("Weighed")

    class Meta(ListTable.Meta):
        sequence = ("id", "description", "...", "state")


class HarnedRunTable(RunTable):
    description = tables.Column("What", order_by="step")
    electrode_set = tables.Column(linkify=True, order_by="electrode_set__name")

    class Meta(SolutionTable.Meta):
        pass


class SpectroRunTable(RunTable):
    dye_lot = tables.Column(linkify=True, order_by="dye_lot__name")


class SalinometerRunTable(RunTable):
    description = tables.Column("What", order_by="purpose")
    salinometer = tables.Column(linkify=True, order_by="salinometer__name")

    class Meta(SolutionTable.Meta):
        exclude = ("batches",)


class RunKind(NamedTuple):
    model: type[Run]
    form: type[RunForm]
    table: type[RunTable]
    filter: type[FilterSet]
    start: str  # the title of its start page
    empty: str
    variants: Mapping[str, str] = {"": ""}  # the choices of its fixed field


RUN_KINDS = (
    RunKind(
        SalinometerRun,
        SalinometerRunForm,
        SalinometerRunTable,
        filters.SalinometerRunFilter,
        "Start a salinometer run",
        "Read samples between bottles of a standard, or check a salinometer's linearity.",
        dict(SalinometerRun.Purpose.choices),
    ),
    RunKind(
        CalibrationRun,
        CalibrationRunForm,
        CalibrationRunTable,
        filters.CalibrationRunFilter,
        "Start a calibration run",
        "Once a batch is bottled, start a run to calibrate it against weighed KCl.",
    ),
    RunKind(
        Solution,
        SolutionForm,
        SolutionTable,
        filters.SolutionFilter,
        "Weigh a solution",
        "Weigh the stocks from their salts first, then the buffer and the HCl solutions from the stocks.",
        dict(Solution.Purpose.choices),
    ),
    RunKind(
        HarnedRun,
        HarnedRunForm,
        HarnedRunTable,
        filters.HarnedRunFilter,
        "Start a Harned run",
        "A buffer's pH takes three runs: an electrode check, an acid series, and the buffer itself.",
        dict(HarnedRun.Step.choices),
    ),
    RunKind(
        SpectroRun,
        SpectroRunForm,
        SpectroRunTable,
        filters.SpectroRunFilter,
        "Start a spectrophotometer run",
        "Once a buffer is bottled, its pH can be watched with m-cresol purple.",
    ),
)

RUN_MODELS: tuple[type[Run], ...] = (CalibrationRun, Solution, HarnedRun, SpectroRun, SalinometerRun)
