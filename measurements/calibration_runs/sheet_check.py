"""What is wrong with a calibration's sheet, and what follows from it as it is typed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from batches.models import Batch
from laboratory.toolkit.numbers import parse_number, show
from measurements.calibration_runs.documents import limits_of
from measurements.models import CalibrationRun
from measurements.sheets.cells import Cells, Row, conditions_of, is_number, used_rows
from measurements.sheets.check import Note, SheetCheck
from measurements.sheets.parsing import Parsed, parse_row
from measurements.sheets.vocabulary import READINGS
from metrology.documents import Problem, ResultData, parse
from metrology.instruments import Instrument
from metrology.ssw import document, review
from metrology.ssw.bench import CalibrationBench
from metrology.ssw.checks import USABLE_G_KG, USABLE_STOCK_G_KG, batch_problems, examine_flasks, line_problems
from metrology.ssw.conditions import condition_flags, judge_conditions
from metrology.ssw.line import fit_line
from metrology.ssw.solutions import FlaskComposition, addition_for, required_keys, stock_of


def check_calibration(run: CalibrationRun, cells: Cells, instruments: Mapping[str, Any]) -> SheetCheck:
    check = SheetCheck()
    bench = CalibrationBench({role: parse(Instrument, part) for role, part in instruments.items()})
    _check_flasks(check, cells, bench)
    _check_conditions(check, cells, parse(document.CalibrationLimits, limits_of(run)))
    _check_bottles(check, cells, bench, run)
    # A mean that includes a slip would only distract from it.
    misread = {problem.path[0] for problem in check.problems if READINGS in problem.key and not problem.missing}
    check.notes = [note for note in check.notes if note.path.partition(f".{READINGS}")[0] not in misread]
    return check


def _check_conditions(check: SheetCheck, cells: Cells, limits: document.CalibrationLimits) -> None:
    parsed = parse_row(document.CalibrationConditions, conditions_of(cells))
    check.add(parsed.problems)
    if parsed.part:
        flags = list(condition_flags(judge_conditions(parsed.part, limits)))
        texts = [f"{flag.message} Abandon the run, or an approver must accept this." for flag in flags]
        check.notes += [Note("conditions.bath_end_c", text, "warning") for text in texts]
        if not flags:
            check.notes.append(
                Note("conditions.bath_end_c", "Bath, standby and zero stayed within the laboratory's limits.")
            )


def _check_flasks(check: SheetCheck, cells: Cells, bench: CalibrationBench) -> None:
    stocks: list[Parsed] = [parse_row(document.KclStock, row) for row in used_rows(cells, "stocks")]
    solutions: list[Parsed] = [parse_row(document.KclSolution, row) for row in used_rows(cells, "solutions")]
    for parsed in (*stocks, *solutions):
        check.add(parsed.problems)
        if not any(is_number(key) for key in parsed.row.cells) and not parsed.problems:
            check.refuse(parsed.row, "rejected", "Nothing was measured here, so there is nothing to reject.")
    usable: dict[str, list[Parsed]] = {
        "stocks": [p for p in stocks if p.part],
        "solutions": [p for p in solutions if p.part],
    }
    examined = examine_flasks([p.part for p in stocks if p.part], [p.part for p in solutions if p.part], bench)
    for problem in examined.problems:
        section, *rest = problem.path
        if rest:
            check.add_consequence(
                usable[str(section)][int(rest[0])], Problem(tuple(rest[1:]), problem.message, problem.missing)
            )
        elif len(usable["solutions"]) == len(solutions):
            check.add([problem])

    flasks = list(zip([*usable["stocks"], *usable["solutions"]], [*examined.stocks, *examined.solutions], strict=True))
    stocks_g_kg = {
        parsed.row.cells["name"]: made.mass_fraction_g_kg
        for parsed, made in flasks[: len(examined.stocks)]
        if made and USABLE_STOCK_G_KG[0] <= made.mass_fraction_g_kg <= USABLE_STOCK_G_KG[1]
    }
    for parsed, made in flasks:
        is_faulty = any(
            p.path[0] == parsed.row.path and not p.missing and READINGS not in p.key for p in check.problems
        )
        if made:
            check.notes += _composition_notes(parsed.row, made)
        elif not is_faulty:
            check.notes += _guidance(parsed, bench, stocks_g_kg)
        if isinstance(parsed.part, document.KclSolution):
            check.notes += _reading_notes(parsed.row, parsed.part, bench)
    check.notes += _line_notes(flasks[len(examined.stocks) :], bench)


def _line_notes(solutions: Sequence[tuple[Parsed, FlaskComposition | None]], bench: CalibrationBench) -> Iterator[Note]:
    """Each solution against the line so far, so that a slip is seen while its flask is still there."""
    points: list[ResultData] = [
        {"row": parsed.row, "x": made.mass_fraction_g_kg, "ratio": bench.ratio(part.readings_2rt)}
        for parsed, made in solutions
        if made and (part := parsed.part) and not part.rejected and document.kept(part.readings_2rt)
    ]
    xs, ratios = [point["x"] for point in points], [point["ratio"] for point in points]
    if any(line_problems(xs, ratios)):
        return
    line = fit_line(xs, ratios)
    for point in points:
        point["residual"] = point["ratio"] - line.ratio_at(point["x"])
    suspect = review.suspect_solution(line)
    for place, point in enumerate(points):
        at, text = f"{point['row'].path}.{READINGS}.0", f"{show(point['residual'] * 1e6, 0)} × 10⁻⁶ from the line"
        yield Note(at, f"Suspect: {text}. Check its weighings.", "warning") if place == suspect else Note(at, text)


def _composition_notes(row: Row, made: FlaskComposition) -> Iterator[Note]:
    at, found = f"{row.path}.flask_full_g", made.mass_fraction_g_kg
    yield Note(at, f"Mass fraction {show(found, 5)} g/kg")
    if made.evaporated_g is not None:
        text = f"{show(made.evaporated_g, 4)} g evaporated; the mass fraction is now {show(found, 5)} g/kg"
        yield Note(f"{row.path}.reweighing.flask_full_g", text)
    if (
        row.section == "solutions"
        and USABLE_G_KG[0] <= found <= USABLE_G_KG[1]
        and (remark := review.range_remark(found))
    ):
        yield Note(at, f"The {remark}.", "warning")


def _guidance(parsed: Parsed, bench: CalibrationBench, stocks_g_kg: dict[str, float]) -> Iterator[Note]:
    flask, row = parsed.part, parsed.row
    assert isinstance(flask, document.KclStock)
    at, stock = f"{row.path}.flask_full_g", stock_of(flask)
    lacking = {key for key in required_keys(flask) if getattr(flask, key) is None}
    if lacking == {"air", "flask_full_g"}:
        yield Note(at, "Enter the air conditions to see how much to add.", "guide")
    if lacking != {"flask_full_g"} or "target_g_kg" not in row.cells or (stock and stock not in stocks_g_kg):
        return
    target = float(parse_number(row.cells["target_g_kg"]))
    low, high = USABLE_G_KG if row.section == "solutions" else USABLE_STOCK_G_KG
    if not low <= target <= high:
        yield Note(at, f"Choose a target from {low:g} to {high:g} g/kg.", "warning")
        return
    addition = addition_for(flask, target, bench, stocks_g_kg)
    liquid = f"stock {stock}" if stock else "water"
    yield Note(
        at,
        f"Add {show(addition.weight_g, 3)} g of {liquid}, until the balance shows {show(addition.flask_full_g, 3)} g",
        "guide",
    )


def _reading_notes(
    row: Row, sample: document.KclSolution | document.SeawaterBottle, bench: CalibrationBench
) -> Iterator[Note]:
    at = f"{row.path}.{READINGS}.0"
    if document.kept(sample.readings_2rt):
        yield Note(at, f"Mean ratio {show(bench.ratio(sample.readings_2rt), 6)}")
    if sample.rejected:
        yield Note(at, f"Rejected: {sample.rejected}", "warning")
    elif remark := review.readings_remark(sample.readings_2rt):
        yield Note(at, f"The {remark}.", "warning")
    for place, reading in zip(row.replicates, sample.readings_2rt, strict=True):
        if reading.rejected:
            yield Note(at, f"Reading {place + 1} rejected: {reading.rejected}", "warning")


def _check_bottles(check: SheetCheck, cells: Cells, bench: CalibrationBench, run: CalibrationRun) -> None:
    batches = list(run.batches.order_by("code"))
    by_code = {batch.code: batch for batch in batches}
    rows: dict[Batch, list[Parsed[document.SeawaterBottle]]] = {batch: [] for batch in batches}
    for row in used_rows(cells, "bottles"):
        parsed = parse_row(document.SeawaterBottle, row)
        check.add(parsed.problems)
        batch = by_code.get(row.cells.get("batch", batches[0].code if len(batches) == 1 else ""))
        if batch is None:
            check.refuse(row, "batch", f"Name a batch of this run: {', '.join(by_code)}.")
        elif parsed.part:
            rows[batch].append(parsed)
            check.notes += _reading_notes(parsed.row, parsed.part, bench)
            if not row.replicates:
                check.require(row, [f"{READINGS}.0"])
    for batch, parsed_rows in rows.items():
        _check_batch(check, batch, parsed_rows, is_archived=not run.characterises(batch))


def _check_batch(
    check: SheetCheck, batch: Batch, rows: list[Parsed[document.SeawaterBottle]], *, is_archived: bool
) -> None:
    parts = [parsed.part for parsed in rows if parsed.part]
    check.find_bottles(batch, [(parsed.row, part.number) for parsed, part in zip(rows, parts, strict=True)])
    for path in (parsed.row.path for parsed in rows):
        if path in check.bottles and not (check.bottles[path].reserved or is_archived):
            check.notes.append(Note(f"{path}.number", "This bottle was not reserved for calibration.", "warning"))
    for problem in batch_problems(parts, float(batch.nominal_salinity)):
        if len(problem.path) > 1:
            check.add_consequence(
                rows[int(problem.path[1])], Problem(problem.path[2:], problem.message, problem.missing)
            )
        else:
            check.problems.append(Problem(problem.path, f"{batch}: {problem.message}", problem.missing))
