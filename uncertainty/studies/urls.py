"""The routes of the pages of homogeneity and stability studies."""

from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.studies import overview_views, result_views, views
from uncertainty.studies.forms import StudySlopeForm, StudyValueForm
from uncertainty.studies.services import exclusions, study_slopes, study_values

urlpatterns = [
    path("studies/", views.studies, name="studies"),
    path("studies/add/<material:material>/<slug:variant>/", views.add, name="add-study"),
    path("studies/<int:pk>/", overview_views.overview, name="study"),
    path("studies/<int:pk>/edit/", views.edit, name="edit-study"),
    path("studies/<int:pk>/void/", views.void, name="void-study"),
    path("studies/<int:pk>/evaluate/", views.evaluate, name="evaluate-study"),
    path("studies/<int:pk>/results/", result_views.results, name="study-results"),
    path("studies/<int:pk>/results/add/", result_views.add_results, name="add-study-results"),
    path("studies/<int:pk>/leave-out/", result_views.exclude, name="add-exclusion"),
    path("studies/<int:pk>/start-run/", views.start_run, name="start-run-for-study"),
    *register_routes(study_values, "study-value", add_at=None, at="study-values", form=StudyValueForm),
    *register_routes(study_slopes, "study-slope", add_at=None, at="study-slopes", form=StudySlopeForm),
    *register_routes(exclusions, "exclusion", add_at=None, at="exclusions"),
]
