"""The routes of the KCl procedure's own pages."""

from django.urls import path

from procedures.kcl import control_charts, density_views, salinities, views

urlpatterns = [
    path("batches/import/calibrations/", views.import_calibrations, name="add-past-calibrations"),
    path("batches/<int:pk>/densities/", density_views.densities, name="densities"),
    path("calibration-effects/", views.effects, name="effects"),
    path("calibration-effects/evaluate/", views.evaluate_effects, name="evaluate-effects"),
    path("evaluations/<int:pk>/salinities.csv", salinities.salinities_csv, name="salinities"),
    path("instruments/<int:pk>/control-charts/", control_charts.charts, name="control-charts"),
]
