from collections.abc import Iterator

from django.urls import URLPattern, path

from laboratory.toolkit.pages.registers import register_routes
from measurements.calibration_runs.services import past_calibrations
from measurements.electrodes.services import electrode_events, electrode_sets
from measurements.harned_runs.forms import ElectrodeSetForm
from measurements.instruments import views as instrument_views
from measurements.instruments.forms import InstrumentCalibrationForm, InstrumentForm
from measurements.instruments.services import instrument_calibrations, instruments
from measurements.kinds import RUN_KINDS, RunKind
from measurements.models import Reading, Sample
from measurements.runs import bench_views as bench
from measurements.runs import views as runs
from measurements.series import views as series
from measurements.uploads import line_views as upload_lines
from measurements.uploads import views as uploads
from measurements.uploads.matching_views import upload_page


def _run_routes(kind: RunKind) -> Iterator[URLPattern]:
    at, name, given = kind.model.list_route, kind.model.route, {"kind": kind}
    yield path(f"{at}/", runs.runs, given, at)
    for variant in kind.variants:
        words = ["start", variant.replace("_", "-")] if variant else ["start"]
        yield path("/".join([at, *words, ""]), runs.start, given | {"variant": variant}, "-".join([*words, name]))
    for page, address, view in (
        ("edit", "edit", runs.edit),
        ("take-over", "take-over", runs.take_over),
        ("abandon", "abandon", runs.abandon),
        ("reinstate", "reinstate", runs.reinstate),
        ("readings-of", "readings", runs.readings),
        ("sheet-of", "sheet", bench.bench),
        ("autosave", "sheet/autosave", bench.autosave),
    ):
        yield path(f"{at}/<int:pk>/{address}/", view, given, f"{page}-{name}")


urlpatterns = [
    path("instruments/", instrument_views.instruments, name="instruments"),
    path("instruments/<int:pk>/", instrument_views.instrument, name="instrument"),
    *register_routes(instruments, "instrument", add_at="instruments/add/", at="instruments", form=InstrumentForm),
    *register_routes(
        instrument_calibrations,
        "instrument-calibration",
        add_at="instruments/<int:pk>/calibrations/add/",
        at="instrument-calibrations",
        form=InstrumentCalibrationForm,
    ),
    *register_routes(
        past_calibrations, "past-calibration", add_at="batches/<int:pk>/past-calibrations/add/", at="past-calibrations"
    ),
    path("electrode-sets/", instrument_views.electrode_sets, name="electrode-sets"),
    *register_routes(
        electrode_sets, "electrode-set", add_at="electrode-sets/add/", at="electrode-sets", form=ElectrodeSetForm
    ),
    *register_routes(
        electrode_events, "electrode-event", add_at="electrode-sets/<int:pk>/log/add/", at="electrode-events"
    ),
    *(route for kind in RUN_KINDS for route in _run_routes(kind)),
    path("harned-runs/<int:pk>/series/add/", series.add, name="add-series"),
    path("instruments/<int:pk>/token/", instrument_views.add_token, name="add-instrument-token"),
    path("uploads/", uploads.inbox, name="uploads"),
    path("uploads/add/", uploads.add, name="add-upload"),
    path("uploads/templates/<slug:kind>.csv", uploads.table_template, name="upload-template"),
    path("uploads/<int:pk>/", upload_page, name="upload"),
    path("uploads/<int:pk>/lines/", upload_lines.lines, name="upload-lines"),
    path("uploads/<int:pk>/file/", uploads.original, name="upload-file"),
    path("uploads/<int:pk>/answer/", uploads.answer, name="edit-upload"),
    path("uploads/<int:pk>/dismiss/", uploads.dismiss, name="void-upload"),
    path("acceptances/<int:pk>/undo/", uploads.undo, name="void-acceptance"),
    path("series/<int:pk>/", series.series, name="series"),
    path("series/<int:pk>/points.json", series.download_series, name="download-series"),
    path("series/<int:pk>/move-hour/", series.move_hour, name="move-hour"),
    path("series/<int:pk>/set-aside/", series.set_aside, name="set-aside-series"),
    path("samples/<int:pk>/reject/", runs.mark, {"model": Sample, "rejected": True}, name="reject-sample"),
    path(
        "samples/<int:pk>/lift-rejection/",
        runs.mark,
        {"model": Sample, "rejected": False},
        name="lift-rejection-of-sample",
    ),
    path("readings/<int:pk>/reject/", runs.mark, {"model": Reading, "rejected": True}, name="reject-reading"),
    path(
        "readings/<int:pk>/lift-rejection/",
        runs.mark,
        {"model": Reading, "rejected": False},
        name="lift-rejection-of-reading",
    ),
]
