"""The routes of the pages of an interlaboratory study."""

from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.interlaboratory import services, views
from uncertainty.interlaboratory.forms import ExclusionForm, ResultsForm, StudyForm

_OF_A_BATCH = "batches/<int:pk>/interlaboratory"

urlpatterns = [
    path(f"{_OF_A_BATCH}/", views.overview, name="interlaboratory"),
    path(f"{_OF_A_BATCH}/start/", views.start, name="add-interlaboratory-study"),
    path(f"{_OF_A_BATCH}/results/add/", views.add_results, name="add-laboratory-results"),
    path(f"{_OF_A_BATCH}/exclude/", views.exclude, name="add-laboratory-exclusion"),
    path(f"{_OF_A_BATCH}/of/<slug:key>/", views.quantity, name="interlaboratory-quantity"),
    *register_routes(
        services.studies, "interlaboratory-study", add_at=None, at="interlaboratory-studies", form=StudyForm
    ),
    *register_routes(services.laboratories, "study-laboratory", add_at=None, at="study-laboratories"),
    *register_routes(services.results, "laboratory-results", add_at=None, at="laboratory-results", form=ResultsForm),
    *register_routes(
        services.exclusions, "laboratory-exclusion", add_at=None, at="laboratory-exclusions", form=ExclusionForm
    ),
]
