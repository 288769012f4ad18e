"""Logged series of a Harned run's cells."""

import json
from collections.abc import Sequence
from datetime import UTC, datetime

from django.core.exceptions import ValidationError
from django.utils import timezone

from laboratory.audit_trail import audit, seals
from laboratory.models import Person
from laboratory.records import writing
from laboratory.records.errors import Conflict
from measurements.models import HarnedRun, HourChoice, Run, Series
from measurements.runs.readings import save_draft
from measurements.runs.services import at_the_bench
from measurements.series.models import Point
from measurements.sheets.cells import Cells, Row, rows_of
from measurements.sheets.registry import sheet_of
from measurements.sheets.stored import current_cells
from measurements.sheets.vocabulary import SERIES
from measurements.signals import run_changed
from metrology import json_text
from metrology.documents import DocumentError, parse
from metrology.harned import document
from metrology.harned.cell import potential_of
from metrology.harned.series import Hour, Hours


def open_cells(run: HarnedRun) -> Cells:
    return sheet_of(run).with_presets(current_cells(run))


def hours_of(series: Series) -> Hours:
    return Hours(parse(document.LoggedSeries, series.as_document()))


def hour_in_use(series: Series, until: datetime | None = None) -> Hour:
    choice = series.hour_choices.filter(chosen_at__lte=until).last() if until else series.choice
    return hours_of(series).from_point(choice.first_point if choice else None)


def _row_for(cells: Cells, nominal_c: str, electrode: str, solution: str, number: str) -> Row:
    wanted = {"nominal_c": nominal_c, "electrode": electrode, "solution": solution, "number": number}
    rows = [
        row
        for row in rows_of(cells, "cells")
        if all(row.cells.get(key) == text for key, text in wanted.items() if text)
    ]
    if len(rows) != 1:
        cause = (
            "has several such cells: name the solution or the bottle too"
            if rows
            else "has no such cell: add its row first"
        )
        raise ValidationError({"electrode": f"At {nominal_c} °C with {electrode}, the sheet {cause}."})
    return rows[0]


def _check_points(series: Series) -> None:
    try:
        potential_of(
            parse(document.MeasuredCell, {"series": series.as_document(), "pressure_pa": 1e5}), series.run.step
        )  # type: ignore[arg-type]
    except DocumentError as error:
        problem = error.problems[0]
        place = "".join(f"Point {step + 1}: " for step in problem.path if isinstance(step, int))
        is_before_first = "time_s" in problem.path and "greater than" in problem.message
        raise ValidationError(
            {"points": place + ("This time is before the first." if is_before_first else problem.message)}
        ) from None


def keep_series(actor: Person, run: HarnedRun, cells: Cells, row: Row, points: Sequence[Point]) -> Series:
    """Inside a write, for one of the rows of `cells`."""
    text = json.dumps([[point.logged_at.astimezone(UTC).isoformat(), point.emf_v] for point in points])
    identity = {"run": run, "sha256": json_text.sha256(text)}
    elsewhere = Series.objects.filter(sha256=identity["sha256"]).exclude(run=run).exclude(run__status="abandoned")
    if twin := next((each for each in elsewhere if path_of(each, current_cells(each.run))), None):
        raise ValidationError({"points": f"These very points are already those of {twin.run.in_a_sentence}."})
    for twin in Series.objects.filter(**identity):
        if path_of(twin, cells) not in (None, f"{row.path}.{SERIES}"):
            raise ValidationError({"points": f"These very points are already those of another cell: {twin}."})
    identity |= {key: row.cells.get(key, "") for key in ("nominal_c", "electrode")}
    if (series := Series.objects.filter(**identity).first()) is None:
        series = Series(**identity, points_text=text, posted_by=actor, posted_at=timezone.now())
        _check_points(series)
        writing.create(actor, series, action="posted")
    return series


def post_series(
    *,
    actor: Person,
    run: HarnedRun,
    nominal_c: str,
    electrode: str,
    points: Sequence[Point],
    solution: str = "",
    number: str = "",
) -> Series:
    """Keep a series, and put it on its cell's row of the sheet. Posting the same again makes no second one."""
    with at_the_bench(actor, run):
        cells = open_cells(run)
        if nominal_c not in run.temperatures_c:
            raise ValidationError({"nominal_c": f"Give one of this run's, in °C: {', '.join(run.temperatures_c)}."})
        row = _row_for(cells, nominal_c, electrode, solution, number)
        series = keep_series(actor, run, cells, row, points)
        cells |= {f"{row.path}.{SERIES}": str(series.pk)}
        save_draft(actor=actor, record=run, cells=cells, sheet_version=run.sheet_version)
        return series


def path_of(series: Series, cells: Cells) -> str | None:
    """Where a sheet uses it."""
    return next((path for path, text in cells.items() if path.endswith(f".{SERIES}") and text == str(series.pk)), None)


def set_series_aside(*, actor: Person, record: Series) -> Series:
    """Take it off the sheet, so that a mean can be typed. The series itself is kept."""
    run = record.run
    with at_the_bench(actor, run):
        cells = current_cells(run)
        if (path := path_of(record, cells)) is None:
            raise Conflict("The sheet does not use this series.")
        save_draft(actor=actor, record=run, cells=cells | {path: ""}, sheet_version=run.sheet_version)
        return record


def move_hour(*, actor: Person, record: Series, first_point: int | None, reason: str) -> Series:
    """Use the hour that starts at a point, counted from 0; or, with None, the steadiest again."""
    run = record.run
    with at_the_bench(actor, run):
        reason, hours, before = writing.require_reason(reason), hours_of(record), hour_in_use(record)
        try:
            after = hours.from_point(first_point)
        except DocumentError as error:
            raise ValidationError({"first_point": error.problems[0].message}) from None
        if after == before:
            raise ValidationError({"first_point": "That is the hour in use."})
        chosen = None if after == hours.steadiest() else first_point
        marks = seals.marks(HourChoice)
        HourChoice.objects.create(
            series=record, first_point=chosen, reason=reason, chosen_by=actor, chosen_at=timezone.now()
        )
        run.contributors.add(actor)
        old, new = ({"hour_from": record.points[hour.first_point].logged_at.isoformat()} for hour in (before, after))
        audit.log(actor, "moved the stable hour", record, before=old, after=new, reason=reason, sealing=marks)
        run_changed.send(Run, actor=actor, run=run)
        return record
