"""A logged series: its plot, its stable hour, and how a person moves that."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from laboratory.models import Role, Status
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages.downloads import download
from laboratory.toolkit.pages.forms import form_page, posted
from laboratory.toolkit.pages.plots import Figure, figure, line, points
from laboratory.toolkit.pages.records import Action, crumbs_to, record_page, url
from measurements.harned_runs.forms import HourForm, SeriesForm
from measurements.models import HarnedRun, Series
from measurements.series import services
from measurements.sheets.cells import rows_of
from measurements.sheets.stored import current_cells
from measurements.uploads.origins import origin_of_series
from metrology.harned.series import STABLE_SD_V, Hour, Hours

_MOST_CHOICES = 300
_LOG_TICKS = [digit * 10**power for power in range(5) for digit in (1, 2, 5)]


def _is_in_use(series: Series) -> bool:
    return services.path_of(series, current_cells(series.run)) is not None


def series_actions(request: Request, series: Series) -> Iterator[Action]:
    yield Action("Download", url("download-series", series), Role.VIEWER)
    if _is_in_use(series):
        yield Action("Take it off the sheet", url("set-aside-series", series), post=True)
        yield Action("Move the hour", url("move-hour", series))
    yield Action("Go to the bench sheet", series.run.sheet_url, Role.VIEWER, primary=True)


def series_state(series: Series) -> Status:
    """Whether the run's sheet uses this series."""
    if _is_in_use(series):
        return Status("On the sheet", "good")
    return Status("Not used")


def _clock(series: Series, point: int) -> str:
    return f"{timezone.localtime(series.points[point].logged_at):%Y-%m-%d %H:%M:%S %Z}"


def _figures(series: Series, hours: Hours, hour: Hour) -> dict[str, Figure]:
    read = {place: (float(point.emf_v) - hour.mean_v) * 1e6 for place, point in enumerate(series.points) if point.emf_v}

    def trace(name: str, style: str, is_inside: bool) -> dict[str, Any]:
        places = [place for place in read if (hour.first_point <= place <= hour.last_point) == is_inside]
        return points(name, style, [_clock(series, place) for place in places], [read[place] for place in places])

    potentials = [trace("Other points", "context", False), trace("The hour in use", "used", True)]
    reach = max(150, 6e6 * hour.sd_v)
    deviations = hours.deviations()
    starts = [_clock(series, place) for place in deviations]
    scatter = [
        line("Limit", [starts[0], starts[-1]], [STABLE_SD_V * 1e6] * 2, dash="dash"),
        line("Each hour", starts, [sd_v * 1e6 for sd_v in deviations.values()]),
        points("The hour in use", "used", [_clock(series, hour.first_point)], [hour.sd_v * 1e6]),
    ]
    return {
        "whole": figure(potentials, "Time", "Potential less the hour's mean (µV)"),
        "close": figure(potentials, "Time", "Potential less the hour's mean (µV)", y={"range": [-reach, reach]}),
        "scatter": figure(
            scatter, "Start of the hour", "Standard deviation (µV)", y={"type": "log", "tickvals": _LOG_TICKS}
        ),
    }


def _context(series: Series) -> dict[str, Any]:
    hours, hour = services.hours_of(series), services.hour_in_use(series)
    return {
        "hour": hour,
        "steadiest": hours.steadiest(),
        "choice": series.choice,
        "span": [series.points[point].logged_at for point in (hour.first_point, hour.last_point)],
        "lost": sum(point.emf_v is None for point in series.points),
        "figures": _figures(series, hours, hour),
    }


@allow(Role.VIEWER)
def series(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Series, pk=pk)
    return record_page(
        request, record, "measurements/series/series.html", _context(record) | {"origin": origin_of_series(record)}
    )


@allow(Role.VIEWER)
def download_series(request: Request, pk: int) -> HttpResponse:
    return download(get_object_or_404(Series, pk=pk).points_text, f"series-{pk}.json", "application/json")


@allow(Role.OPERATOR)
def add(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(HarnedRun, pk=pk)
    rows = {row.path: row.cells for row in rows_of(services.open_cells(run), "cells") if "electrode" in row.cells}
    last = run.logged_series.last()
    wanted = (path for path, cells in rows.items() if cells.get("nominal_c") == request.GET.get("at"))
    initial = {"cell": next((path for path in wanted if not rows[path].keys() & {"series", "emf_v"}), None)}
    form = SeriesForm(posted(request), initial=initial | {"first_at": last and _clock(last, 0).replace(" ", "T")})
    form.fields["cell"].choices = [  # type: ignore[attr-defined]
        (path, f"{cells['electrode']} at {cells.get('nominal_c')} °C {cells.get('solution', '')}".strip())
        for path, cells in rows.items()
    ]

    def save(values: dict[str, Any]) -> Series:
        cells = rows[values["cell"]]
        which = {key: cells.get(key, "") for key in ("nominal_c", "electrode", "solution", "number")}
        return services.post_series(actor=request.user, run=run, points=form.logged_points(), **which)

    lead = "The steadiest hour is proposed, and you can move it. A program can post series through the API."
    return form_page(request, form, save, title="Add a logged series", crumbs=crumbs_to(run), lead=lead)


@allow(Role.OPERATOR)
def move_hour(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Series, pk=pk)
    context = _context(record)
    deviations, steadiest = services.hours_of(record).deviations(), context["steadiest"].first_point
    offered = {*list(deviations)[:: -(-len(deviations) // _MOST_CHOICES)], steadiest, context["hour"].first_point}
    form = HourForm(posted(request), initial={"first_point": context["hour"].first_point})
    form.fields["first_point"].choices = [  # type: ignore[attr-defined]
        (
            point,
            f"{_clock(record, point)}: s = {show(deviations[point] * 1e6, 1)} "
            f"µV{', the steadiest' * (point == steadiest)}",
        )
        for point in sorted(offered)
    ]
    return form_page(
        request,
        form,
        lambda values: services.move_hour(actor=request.user, record=record, **values),
        title="Move the hour",
        crumbs=crumbs_to(record),
        template="measurements/series/move_hour.html",
        caution="The bath's temperature stays as it is on the sheet. If it differed in the new hour, correct it there.",
        **context,
    )


@allow(Role.OPERATOR)
@require_POST
def set_aside(request: Request, pk: int) -> HttpResponse:
    record = services.set_series_aside(actor=request.user, record=get_object_or_404(Series, pk=pk))
    messages.success(request, "The series is kept, but its cell now needs a typed mean, or another series.")
    return redirect(record.run.sheet_url)
