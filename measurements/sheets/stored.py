"""A run's sheet as its records give it."""

from dataclasses import dataclass, field

from laboratory.toolkit.numbers import plain
from measurements.models import Reading, Rejection, Run, Sample
from measurements.sheets.cells import Cells, Row
from measurements.sheets.vocabulary import SAMPLE_COLUMNS, SECTION_OF, SECTIONS, Section


@dataclass
class Holding:
    """The newest reading of each key of one sample (None: the run's conditions), and the rejections in force."""

    sample: Sample | None
    readings: dict[str, Reading] = field(default_factory=dict)
    rejections: dict[Reading | None, Rejection] = field(default_factory=dict)

    @property
    def present(self) -> dict[str, Reading]:
        return {key: reading for key, reading in self.readings.items() if reading.value is not None}

    def cells(self) -> Cells:
        cells = {key: plain(reading.value) for key, reading in self.present.items()}
        cells |= {
            f"{key}.rejected": self.rejections[r].reason for key, r in self.present.items() if r in self.rejections
        }
        if None in self.rejections:
            cells["rejected"] = self.rejections[None].reason
        if not (sample := self.sample):
            return cells
        identity = {key: getattr(sample, column) for key, column in SAMPLE_COLUMNS.items()}
        if sample.bottle:
            identity |= {"batch": sample.bottle.batch.code, "number": str(sample.bottle.number)}
        return cells | {key: text for key, text in identity.items() if text and key in self.section.keys}

    @property
    def section(self) -> Section:
        assert self.sample is not None
        return SECTIONS[SECTION_OF[self.sample.kind]]

    @property
    def can_reject(self) -> bool:
        return self.sample is not None and "rejected" in self.section.keys


def holdings(run: Run) -> list[Holding]:
    found = {None: Holding(None)} | {
        sample.pk: Holding(sample) for sample in run.samples.select_related("bottle__batch")
    }
    for reading in run.readings.prefetch_related("acceptance"):
        found[reading.sample_id].readings[reading.key] = reading
    for mark in Rejection.objects.filter(sample__run=run).select_related("reading", "marked_by"):
        found[mark.sample_id].rejections[mark.reading] = mark
        if not mark.rejected:
            del found[mark.sample_id].rejections[mark.reading]
    return list(found.values())


def recorded_cells(run: Run) -> Cells:
    conditions, *samples = holdings(run)
    rows = [Row("conditions", None, conditions.cells())]
    for kind, section in SECTION_OF.items():
        of_kind = [holding for holding in samples if holding.sample and holding.sample.kind == kind and holding.present]
        rows += [Row(section, index, holding.cells()) for index, holding in enumerate(of_kind)]
    return {path: text for row in rows for path, text in row.flat().items()}


def current_cells(run: Run) -> Cells:
    """The draft if there is one, else what is recorded."""
    return recorded_cells(run) if run.draft is None else dict(run.draft)
