"""The addresses of the pages that only direct runs have."""

from django.urls import path

from measurements.direct_runs import views

urlpatterns = [
    path("direct-runs/<int:pk>/take-uncertainties/", views.take_uncertainties, name="take-uncertainties-direct-run"),
]
