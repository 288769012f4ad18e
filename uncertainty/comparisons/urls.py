"""The routes of the pages of comparisons."""

from django.urls import include, path

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.comparisons import grid_views, services, views
from uncertainty.comparisons.forms import (
    AdoptionForm,
    ComparisonForm,
    ParticipantForm,
    ReportedResultForm,
    SentBottleForm,
)

urlpatterns = [
    path("comparisons/", views.comparisons, name="comparisons"),
    path("comparisons/<int:pk>/", views.comparison, name="comparison"),
    path("comparisons/<int:pk>/evaluate/", views.evaluate, name="evaluate-comparison"),
    path("comparisons/<int:pk>/pairs/", views.pairs, name="comparison-pairs"),
    path("comparisons/<int:pk>/participants/", views.participants, name="comparison-participants"),
    path("comparisons/<int:pk>/samples/", views.samples, name="comparison-samples"),
    path("comparisons/<int:pk>/results/", views.results, name="comparison-results"),
    path("comparisons/<int:pk>/participants/add/", grid_views.add_participants, name="add-participants"),
    path("comparisons/<int:pk>/bottles/add/", grid_views.add_sent_bottles, name="add-sent-bottles"),
    path("comparisons/<int:pk>/arrivals/add/", grid_views.add_arrivals, name="add-arrivals"),
    path("comparisons/<int:pk>/own/add/", grid_views.add_own_measurements, name="add-own-measurements"),
    path("comparisons/<int:pk>/results/add/", grid_views.add_results, name="add-reported-results"),
    *register_routes(
        services.comparisons, "comparison", add_at="comparisons/add/", at="comparisons", form=ComparisonForm
    ),
    *register_routes(services.participants, "participant", add_at=None, at="participants", form=ParticipantForm),
    *register_routes(services.sent_bottles, "sent-bottle", add_at=None, at="sent-bottles", form=SentBottleForm),
    *register_routes(services.own_measurements, "own-measurement", add_at=None, at="own-measurements"),
    *register_routes(
        services.reported_results, "reported-result", add_at=None, at="reported-results", form=ReportedResultForm
    ),
    *register_routes(
        services.adoptions,
        "adoption",
        add_at="batches/<int:pk>/adoptions/add/",
        at="adoptions",
        form=AdoptionForm,
        lead="The reference value takes the place of the batch's own measurements, in its budget and its certificate.",
    ),
    path("", include("uncertainty.comparisons.reports.urls")),
    path("", include("uncertainty.comparisons.links.urls")),
]
