"""The sheet of a salinometer run: a row for each bottle, the standard's too, in the order of reading."""

import math
from collections.abc import Iterator
from typing import Any

from laboratory.models import Links
from laboratory.toolkit.numbers import show
from measurements.models import SalinometerRun
from measurements.runs.documents import NoDocumentYet
from measurements.salinometer_runs.documents import document_from, is_standard, limits_of, seconds_of
from measurements.sheets.base import Sheet
from measurements.sheets.bottles import check_labels
from measurements.sheets.cells import Cells, Row, conditions_of, rows_of, used_rows, with_row
from measurements.sheets.check import Note, SheetCheck
from measurements.sheets.grids import condition_grids, grid, reading_keys
from measurements.sheets.parsing import at_cells, parse_row
from measurements.sheets.presets import free_row_name
from measurements.sheets.vocabulary import LINEARITY, READINGS
from metrology.documents import DocumentError, Problem, parse, repeats
from metrology.rounding import signed
from metrology.scale import salinometer
from metrology.scale.salinometer_document import Readings, SalinometerConditions, SalinometerDocument, SalinometerSample
from metrology.scale.salinometer_result import SalinometerSampleResult

_LONGEST_RUN_S = 16 * 3600
_USUAL_SALINITIES = (10, 30, 38)
_OUT_OF_ORDER = (
    "A correction cannot keep a renamed, moved or added bottle in this place, and without times its place sets its "
    "drift. Put it back as it was, or give every bottle its time."
)


class _Row(SalinometerSample):
    time: str | None = None
    readings_2rt: Readings = []


class SalinometerSheet(Sheet[SalinometerRun]):
    sections, conditions = ("waters",), tuple(SalinometerConditions.model_fields)
    template = "measurements/salinometer_runs/sheet.html"

    def on_recording(self) -> None:
        self.run.limits = limits_of(self.run)

    def set_up_faults(self, links: Links, cells: Cells) -> Iterator[tuple[str, str]]:
        yield from ()  # another standard leaves the sheet with none, and its evaluation says so

    def with_new_row(self, cells: Cells, section: str, subject: str = "") -> Cells:
        return with_row(cells, section, {"name": subject or free_row_name(cells, section, "Sample ")})

    def with_presets(self, cells: Cells) -> Cells:
        if not rows_of(cells, "waters"):
            between = [f"Salinity {each}" for each in _USUAL_SALINITIES] if self.run.is_linearity else [""] * 6
            for name in (f"{self.run.standard} opening", *between, f"{self.run.standard} closing"):
                cells = self.with_new_row(cells, "waters", name)
        return cells

    def layout(self, cells: Cells, reading_columns: int) -> dict[str, Any]:
        rows = rows_of(cells, "waters")
        readings = reading_keys(rows, reading_columns)
        is_weighed = self.run.is_linearity or any(row.cells.keys() & LINEARITY for row in rows)
        keys = ["name", *(LINEARITY if is_weighed else ()), "time", *readings]
        return {
            "waters": grid("waters", rows, keys, rejects=True, is_wide=is_weighed),
            "reading_columns": len(readings),
            **condition_grids(cells, self.conditions),
        }

    def _check_rows(self, check: SheetCheck, rows: list[Row]) -> None:
        times = {row.path: seconds_of(row.cells["time"]) for row in rows if "time" in row.cells}
        latest = max(filter(None, times.values()), default=0)
        for row in rows:
            check.add(parse_row(_Row, row).problems)
            check.require(row, [] if row.replicates else [f"{READINGS}.0"])
            if not self.run.is_linearity:
                check.forbid(row, LINEARITY)
            elif not is_standard(row.cells.get("name", ""), self.run):
                check.require(row, LINEARITY)
            if (seconds := times.get(row.path, latest)) is None:
                check.refuse(row, "time", "Give it as 09:30, or 09:30:15. A UTC offset may follow: 09:30+01:00.")
            elif latest - seconds > _LONGEST_RUN_S:
                check.refuse(row, "time", "This is over 16 hours before the last. After midnight, count on: 24:10.")
        for place in repeats([(row.cells.get("name"), row.cells.get("time")) for row in rows]):
            check.refuse(rows[place], "name", "Another row has this name. Tell them apart by it, or by their times.")

    def _check_order(self, check: SheetCheck, rows: list[Row]) -> None:
        """Without times the drift goes by the rows' order, and the records keep only that of their first recording."""
        rows = [row for row in rows if "rejected" not in row.cells]
        if not self.run.recorded_at or any("time" in row.cells for row in rows):
            return
        recorded = dict(self.run.samples.filter(stock="").values_list("name", "pk"))
        ranks = [recorded.get(row.cells.get("name", ""), math.inf) for row in rows]
        for place, row in enumerate(rows):
            if ranks[place] > min(ranks[place:]):
                check.refuse(row, "name", _OUT_OF_ORDER)

    def check(self, cells: Cells) -> SheetCheck:
        check, rows = SheetCheck(), used_rows(cells, "waters")
        check.add(parse_row(SalinometerConditions, conditions_of(cells)).problems)
        self._check_rows(check, rows)
        self._check_order(check, rows)
        check_labels(check, self.run, rows)
        if any(problem.path[0] == "conditions" for problem in check.problems):
            return check
        # What is complete already gives its salinities.
        whole = [row for row in rows if not check.is_faulty(row)]
        usable = conditions_of(cells).flat() | {path: text for row in whole for path, text in row.flat().items()}
        try:
            document = parse(SalinometerDocument, document_from(self.run, usable, self.cache))
            result = salinometer.evaluate(document)
        except NoDocumentYet as lack:
            check.add([Problem(("waters",), str(lack))])
        except DocumentError as error:
            for problem in error.problems:
                match problem.path:
                    case ("samples", int(place), key, *_):
                        moved = Problem(
                            ("time" if key in ("time_s", "utc_offset_s") else key,), problem.message, problem.missing
                        )
                        check.add(at_cells(whole[place], moved))
                    case _:
                        check.add([Problem(("waters",), problem.message, problem.missing)])
        else:
            check.notes += [
                note for row, entry in zip(whole, result.samples, strict=True) for note in _notes(row, entry)
            ]
            check.notes += [Note("conditions.zero_end", flag.message, "warning") for flag in result.flags]
        return check


def _notes(row: Row, entry: SalinometerSampleResult) -> Iterator[Note]:
    at = f"{row.path}.{READINGS}.0"
    if entry.rejected:
        yield Note(at, f"Rejected: {entry.rejected}", "warning")
    elif entry.turn and entry.offset is not None:
        text = f"{entry.turn.capitalize()} standard: offset {signed(entry.offset, 6)} in Rt"
        yield Note(at, f"{text}, far from the others", "warning") if entry.suspect else Note(at, text)
    elif point := entry.linearity:
        yield Note(at, f"Expected {show(point.expected_salinity, 4)}, measured {show(point.measured_salinity, 4)}")
    elif entry.counts:
        yield Note(at, f"Salinity {show(entry.practical_salinity, 4)}")
    if entry.counts and entry.remark:
        yield Note(at, f"The {entry.remark}.", "warning")
