"""An electrode set's history: what was done to it, what it was used for, and how its checks came out."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from batches.models import Batch
from certificates.progress.actions import next_step_of_newest
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.plots import figure, track
from laboratory.toolkit.pages.records import Action, record_page
from measurements.models import ElectrodeSet, HarnedRun, Run
from uncertainty.evaluations.survey import Survey


@allow(Role.VIEWER)
def electrode_set(request: Request, pk: int) -> HttpResponse:
    record, survey = get_object_or_404(ElectrodeSet, pk=pk), Survey()
    runs = list(record.runs.exclude(status=Run.Stage.DRAFT).order_by("measured_date", "pk"))
    checks, plotted, exposures = [], [], 0
    for run in runs:
        if run.step != HarnedRun.Step.ELECTRODES:
            exposures += 1
            continue
        rows: list[dict[str, Any]] = [
            {
                "run": run,
                "standing": part,
                "exposures": exposures,
                "deviations": {entry["name"]: entry["deviation_v"] for entry in part.evaluation.result["electrodes"]},
            }
            for part in survey.of_run(run)
            if run.is_recorded and part.evaluation and part.evaluation.result
        ]
        checks += rows
        plotted += sorted(rows, key=lambda row: abs(float(row["standing"].subject.topic) - 25))[:1]
    traces = [
        track(
            name,
            place,
            [str(row["run"].measured_date) for row in found],
            [1e6 * row["deviations"][name] for row in found],
        )
        for place, name in enumerate(record.electrodes)
        if (found := [row for row in plotted if row["deviations"].get(name) is not None])
    ]
    context: dict[str, Any] = {"checks": checks[::-1], "exposures": exposures}
    if len(plotted) > 1:
        context["figure"] = figure(traces, "Date of the check", "E° less the mean (µV), nearest 25 °C")
    return record_page(request, record, "procedures/harned/electrode_set.html", context)


def next_step_after_electrodes(request: Request, record: ElectrodeSet) -> list[Action]:
    """A set that has just been added leads on, in the buffer that was waiting for one."""
    if request.path != record.get_absolute_url() or record.runs.exists():
        return []
    return next_step_of_newest(Batch.objects.filter(material=HarnedRun.material))
