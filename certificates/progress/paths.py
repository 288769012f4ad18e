"""How each material is prepared and measured, as its batch's page leads through it."""

from typing import NamedTuple

from django.urls import reverse

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.materials.built_in.tris_buffer import TRIS_BUFFER
from certificates.materials.ssw import needs_another_run
from laboratory.fields import today
from laboratory.toolkit.pages.records import Action
from measurements.models import CalibrationRun, ElectrodeSet, HarnedRun, Run, Solution
from metrology.harned.checks import FEWEST_MOLALITIES, LONGEST_APART
from uncertainty.evaluations.standing import BatchStanding


class Step(NamedTuple):
    name: str
    done: bool
    detail: str


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count or 'No'} {one if count == 1 else many or f'{one}s'}"


def resume(run: Run) -> Action:
    return Action(f"Continue {run.in_a_sentence}", run.sheet_url)


class SeawaterPath:
    unbottled, measured = "In the tank", "Calibrated"
    ready = "It is calibrated, and its budget is complete."

    def prepared(self, standing: BatchStanding) -> Step:
        entries = standing.batch.tank_log.filter(void_reason="").count()
        return Step(
            "Prepared",
            bool(entries or standing.batch.bottle_count),
            counted(entries, "tank log entry", "tank log entries"),
        )

    def measured_detail(self, standing: BatchStanding) -> str:
        return f"{counted(len(standing.recorded), 'run')} recorded"

    def to_prepare(self, standing: BatchStanding) -> Action | None:
        return None

    def to_measure(self, standing: BatchStanding) -> Action | None:
        if needs_another_run(standing):
            return Action("Start a calibration run", CalibrationRun.start_url(batch=standing.batch))
        return None


class BufferPath:
    unbottled, measured = "Not bottled", "Characterised"
    ready = "It is characterised, and its budget is complete."

    def _buffer(self, standing: BatchStanding) -> Run | None:
        return next((run for run in standing.characterising if isinstance(run, Solution)), None)

    def prepared(self, standing: BatchStanding) -> Step:
        buffer = self._buffer(standing)
        is_weighed = buffer is not None and buffer.is_recorded
        return Step(
            "Prepared", is_weighed, f"Weighed on {buffer.measured_date}" if buffer and is_weighed else "Not yet"
        )

    def measured_detail(self, standing: BatchStanding) -> str:
        found = {each for run in standing.recorded if isinstance(run, HarnedRun) for each in run.temperatures_c}
        return f"At {', '.join(sorted(found, key=float))} °C" if found else "Not yet"

    def to_prepare(self, standing: BatchStanding) -> Action | None:
        if buffer := self._buffer(standing):
            return None if buffer.is_recorded else resume(buffer)
        return Action("Weigh the buffer", Solution.start_url("buffer", standing.batch))

    def to_measure(self, standing: BatchStanding) -> Action | None:
        """The first of the method's steps that has not been done lately."""
        if any(isinstance(run, HarnedRun) for run in standing.characterising):
            return None
        if not ElectrodeSet.objects.filter(in_service=True).exists():
            return Action("Add an electrode set", reverse("add-electrode-set"))
        since = {"measured_date__gte": min(standing.batch.filled_date or today(), today()) - LONGEST_APART}
        runs = HarnedRun.objects.filter(**since, electrode_set__in_service=True).exclude(status=Run.Stage.ABANDONED)
        acids = Solution.objects.filter(**since, purpose=Solution.Purpose.ACID).exclude(status=Run.Stage.ABANDONED)
        if (
            draft := acids.filter(status=Run.Stage.DRAFT).first()
            or runs.filter(status=Run.Stage.DRAFT, batches=None).first()
        ):
            return resume(draft)
        if runs.filter(step=HarnedRun.Step.ACID_SERIES).exists():
            return Action("Measure the buffer", HarnedRun.start_url("buffer", standing.batch))
        if (count := len({acid.target_molalities["HCl"] for acid in acids})) < FEWEST_MOLALITIES:
            return Action(f"Weigh HCl solution {count + 1} of {FEWEST_MOLALITIES}", Solution.start_url("acid"))
        if runs.filter(step=HarnedRun.Step.ELECTRODES).exists():
            return Action("Measure the acid series", HarnedRun.start_url("acid_series"))
        return Action("Check the electrodes", HarnedRun.start_url("electrodes"))


PATHS: dict[str, SeawaterPath | BufferPath] = {STANDARD_SEAWATER.key: SeawaterPath(), TRIS_BUFFER.key: BufferPath()}
