"""The routes of this app, gathered from its subjects."""

from django.urls import include, path

urlpatterns = [
    path("", include("uncertainty.evaluations.urls")),
    path("", include("uncertainty.studies.urls")),
    path("", include("uncertainty.budgets.urls")),
    path("", include("uncertainty.interlaboratory.urls")),
    path("", include("uncertainty.monitoring.urls")),
    path("", include("uncertainty.salinity.urls")),
    path("", include("uncertainty.densities.urls")),
    path("", include("uncertainty.comparisons.urls")),
]
