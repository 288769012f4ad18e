"""The sheet of a spectrophotometer run: a row for each filling of the cell."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from batches.models import Batch
from laboratory.models import Links
from laboratory.toolkit.numbers import show
from measurements.models import SpectroRun
from measurements.sheets.base import Sheet
from measurements.sheets.bottles import check_whereabouts
from measurements.sheets.cells import Cells, Row, rows_of, used_rows, with_row
from measurements.sheets.check import Note, SheetCheck
from measurements.sheets.grids import grid
from measurements.sheets.parsing import parse_row
from measurements.sheets.presets import free_row_name
from measurements.sheets.vocabulary import ABSORBANCES
from measurements.spectro_runs.documents import surroundings
from metrology.documents import Problem, Whole, parse, repeats
from metrology.harned.document import BOTTLE_NUMBER
from metrology.tris.filling import sample_problems, sample_result
from metrology.tris.spectro_document import SpectroDocument, SpectroSample

_USUAL_ROWS = 4


class _Row(SpectroSample):
    number: Annotated[Whole, BOTTLE_NUMBER] | None = None


class SpectroSheet(Sheet[SpectroRun]):
    sections = ("cuvettes",)
    template = "measurements/spectro_runs/sheet.html"

    def set_up_faults(self, links: Links, cells: Cells) -> Iterator[tuple[str, str]]:
        return self.batch_faults(links)

    def with_new_row(self, cells: Cells, section: str, subject: str = "") -> Cells:
        return with_row(cells, section, {"name": free_row_name(cells, section, "C")})

    def for_bottles(self, batch: Batch, order: Sequence[int]) -> Cells:
        rows = (
            Row("cuvettes", place, {"name": f"C{place + 1}", "number": str(number)})
            for place, number in enumerate(order)
        )
        return {path: text for row in rows for path, text in row.flat().items()}

    def with_presets(self, cells: Cells) -> Cells:
        for _ in range(0 if rows_of(cells, "cuvettes") else _USUAL_ROWS):
            cells = self.with_new_row(cells, "cuvettes")
        return cells

    def layout(self, cells: Cells, reading_columns: int) -> dict[str, Any]:
        keys = ["name", "number", "temperature_c", *ABSORBANCES]
        return {"cuvettes": grid("cuvettes", rows_of(cells, "cuvettes"), keys, is_wide=True, rejects=True)}

    def check(self, cells: Cells) -> SheetCheck:
        check, rows, numbered = SheetCheck(), used_rows(cells, "cuvettes"), []
        frame = parse(SpectroDocument, surroundings(self.run, self.cache))
        for index in repeats([row.cells.get("name", index) for index, row in enumerate(rows)]):
            check.refuse(rows[index], "name", "Another filling has this name.")
        for row in rows:
            parsed = parse_row(_Row, row)
            check.add(parsed.problems)
            check.require(row, ["name", "number", "temperature_c"])
            if not (sample := parsed.part):
                continue
            numbered += [(row, sample.number)] if sample.number else []
            at, problems = f"{row.path}.a730", list(sample_problems(frame, sample))
            if sample.rejected:
                check.notes.append(Note(at, f"Rejected: {sample.rejected}", "warning"))
                continue
            for problem in problems:
                check.add_consequence(parsed, problem)
            if not problems and not parsed.problems:
                result = sample_result(frame, sample)
                check.notes.append(Note(at, f"R {show(result.ratio, 4)}, pH_T {show(result.ph_t, 4)}"))
                check.notes += [Note(at, remark, "warning") for remark in result.remarks]
        check.find_bottles(self.run.batches.get(), numbered)
        if all("rejected" in row.cells for row in rows):
            check.add([Problem(("cuvettes",), "At least one filling that is not rejected is required.", missing=True)])
        return check_whereabouts(check, self.run)
