"""The route of a salinometer's control charts."""

from django.urls import path

from uncertainty.kcl_results import salinometer_views

urlpatterns = [
    path("instruments/<int:pk>/control-charts/", salinometer_views.charts, name="control-charts"),
]
