"""Constructed results of an analyser: a true value with seeded noise, typed into direct runs and checks."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

from batches.models import Batch
from laboratory.models import Person
from measurements.models import DirectRun
from measurements.runs.readings import record_sheet
from measurements.runs.services import start_run
from seawater_rm.demo.laboratory import CONSTRUCTED, days_ago
from uncertainty.models import Study
from uncertainty.monitoring.services import checks
from uncertainty.studies.services import study_values

_REFERENCE = "ref"


class Constructed(NamedTuple):
    """What the results of one quantity are made from, in its unit."""

    true_value: float
    repeatability_sd: float
    decimals: int
    reference_value: float = 0


@dataclass
class Analyser:
    """It gives the same results at every start of the example."""

    batch: Batch
    quantities: dict[str, Constructed]

    def __post_init__(self) -> None:
        self._random = Random(self.batch.code)

    def _result(self, key: str, true_value: float) -> str:
        constructed = self.quantities[key]
        return f"{self._random.gauss(true_value, constructed.repeatability_sd):.{constructed.decimals}f}"

    def run(self, operator: Person, age_days: int, numbers: Sequence[int], *, gain: float = 1, **set_up: Any) -> None:
        """Record a run of each bottle in duplicate. Any reference is measured twice at each end."""
        values = {"batches": [self.batch], "measured_date": days_ago(age_days), "notes": CONSTRUCTED, **set_up}
        run = start_run(actor=operator, model=DirectRun, values=values)
        order = [str(number) for number in (*numbers, *reversed(numbers))]
        if run.reference:
            order = [_REFERENCE, _REFERENCE, *order, _REFERENCE, _REFERENCE]
        cells = {}
        for row, label in enumerate(order):
            cells[f"analyses.{row}.number"] = label
            for key, constructed in self.quantities.items():
                true_value = constructed.reference_value if label == _REFERENCE else constructed.true_value
                cells[f"analyses.{row}.results.{key}"] = self._result(key, true_value * gain)
        record_sheet(actor=operator, record=run, cells=cells, sheet_version=run.sheet_version)

    def typed_checks(self, operator: Person, ages_days: Sequence[int]) -> None:
        rows = []
        for age_days in ages_days:
            for key, constructed in self.quantities.items():
                check = {
                    "batch": self.batch,
                    "quantity": key,
                    "measured_date": days_ago(age_days),
                    "value": self._result(key, constructed.true_value),
                    "u": str(constructed.repeatability_sd),
                    "notes": "Constructed.",
                }
                rows.append(check)
        checks.create_many(actor=operator, rows=rows)

    def transport_results(self, operator: Person, study: Study, exposures_days: Sequence[int]) -> None:
        rows = []
        for days in exposures_days:
            for key, constructed in self.quantities.items():
                value = self._result(key, constructed.true_value)
                rows.append({"study": study, "quantity": key, "exposure_days": str(days), "value": value})
        study_values.create_many(actor=operator, rows=rows)
