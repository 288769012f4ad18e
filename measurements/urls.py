"""Gathers the addresses of this app's subjects, and of every kind of run."""

from django.urls import URLPattern, URLResolver, include, path

from measurements.kinds import RUN_KINDS
from measurements.runs.urls import routes_of

urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("measurements.instruments.urls")),
    path("", include("measurements.electrodes.urls")),
    path("", include("measurements.runs.urls")),
    path("", include("measurements.calibration_runs.urls")),
    path("", include("measurements.direct_runs.urls")),
    path("", include("measurements.series.urls")),
    path("", include("measurements.uploads.urls")),
]
for kind in RUN_KINDS:
    urlpatterns += routes_of(kind)
