"""The addresses of the pages that every kind of run has."""

from django.urls import URLPattern, path

from measurements.runs import bench_views, reading_views, views
from measurements.runs.reading_models import Reading, Sample
from measurements.runs.run_kind import RunKind


def routes_of(kind: RunKind) -> list[URLPattern]:
    """Give the routes of one kind of run. `Run.url_of` and `Run.start_url` find them by their names."""
    folder = kind.model.list_route
    name = kind.model.route
    arguments = {"kind": kind}
    routes = [
        path(f"{folder}/", views.run_list, arguments, name=folder),
        path(f"{folder}/<int:pk>/edit/", views.edit, arguments, name=f"edit-{name}"),
        path(f"{folder}/<int:pk>/take-over/", views.take_over, arguments, name=f"take-over-{name}"),
        path(f"{folder}/<int:pk>/abandon/", views.abandon, arguments, name=f"abandon-{name}"),
        path(f"{folder}/<int:pk>/reinstate/", views.reinstate, arguments, name=f"reinstate-{name}"),
        path(f"{folder}/<int:pk>/readings/", reading_views.readings, arguments, name=f"readings-of-{name}"),
        path(f"{folder}/<int:pk>/sheet/", bench_views.bench, arguments, name=f"sheet-of-{name}"),
        path(f"{folder}/<int:pk>/sheet/autosave/", bench_views.autosave, arguments, name=f"autosave-{name}"),
    ]
    for variant in kind.variants:
        address = f"{folder}/start/"
        if variant:
            address += f"{variant.replace('_', '-')}/"
        start_arguments = {"kind": kind, "variant": variant}
        routes.append(path(address, views.start, start_arguments, name=kind.model.start_route(variant)))
    return routes


def _marking_routes(model: type[Sample | Reading], name: str) -> list[URLPattern]:
    rejecting = {"model": model, "rejected": True}
    lifting = {"model": model, "rejected": False}
    return [
        path(f"{name}s/<int:pk>/reject/", reading_views.mark, rejecting, name=f"reject-{name}"),
        path(f"{name}s/<int:pk>/lift-rejection/", reading_views.mark, lifting, name=f"lift-rejection-of-{name}"),
    ]


urlpatterns = [*_marking_routes(Sample, "sample"), *_marking_routes(Reading, "reading")]
