"""A salinometer's control charts."""

from datetime import date

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.plots import Figure, figure, line, points
from laboratory.toolkit.pages.records import record_page
from measurements.models import Instrument, Reading, Run
from metrology.studies import control
from uncertainty.models import Evaluation

_MOST_RUNS = 200
Point = tuple[date, str, float]


def _chart(found: list[Point], title: str) -> tuple[Figure, int]:
    """And how many points are out of control."""
    found, limits = sorted(found), control.limits([value for *_, value in sorted(found)])
    outside = [each for each in found if limits and not limits.low <= each[2] <= limits.high]
    ends = [str(found[place][0]) for place in (0, -1)]
    traces = [line("Mean", ends, [limits.centre] * 2)] if limits else []
    if limits:
        traces.append(line("Control limits", [*ends, None, *ends], [limits.low] * 3 + [limits.high] * 2, dash="dash"))
    for name, style, some in (
        ("Runs", "used", [e for e in found if e not in outside]),
        ("Outside", "suspect", outside),
    ):
        traces.append(points(name, style, [str(e[0]) for e in some], [e[2] for e in some], [e[1] for e in some]))
    return figure(traces, "Measured", title), len(outside)


@allow(Role.VIEWER)
def charts(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Instrument, pk=pk, kind=Instrument.Kind.SALINOMETER)
    used = Q(calibrationrun__salinometer=record) | Q(salinometerrun__salinometer=record)
    runs = Run.objects.filter(used, status=Run.Stage.RECORDED).order_by("-measured_date", "-pk")
    days = dict(runs.values_list("pk", "measured_date")[:_MOST_RUNS])
    series: dict[str, list[Point]] = {"standby": [], "zero": [], "standard": []}
    readings = Reading.objects.filter(run__in=days, sample=None, superseded_by=None, value__isnull=False)
    for run, quantity, value in readings.values_list("run", "quantity", "value"):
        name, _, when = quantity.partition("_")
        if name in series:
            series[name].append((days[run], f"Run {run}, {'first' if when == 'start' else 'last'}", float(value)))
    evaluated = Evaluation.objects.filter(run__in=days, kind="salinometer-run", status="done").defer("document_text")
    for run, evaluation in {each.run_id or 0: each for each in evaluated.order_by("pk")}.items():
        series["standard"].append((days[run], f"Run {run}", -1e6 * evaluation.result["offset"]))
    titles = {"standby": "Standby", "zero": "Zero (2·Rt)", "standard": "Opening standard less its value (Rt ×10⁻⁶)"}
    drawn = {name: _chart(found, titles[name]) if found else None for name, found in series.items()}
    return record_page(
        request,
        record,
        "procedures/kcl/control_charts.html",
        {"charts": drawn, "fewest": control.FEWEST_VALUES},
    )
