"""The routes of the pages of comparisons."""

from django.urls import include, path

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.comparisons import services, views
from uncertainty.comparisons.forms import AdoptionForm, BottleForm, ComparisonForm, ParticipantForm, ResultForm

urlpatterns = [
    path("comparisons/", views.comparisons, name="comparisons"),
    path("comparisons/<int:pk>/", views.comparison, name="comparison"),
    path("comparisons/<int:pk>/evaluate/", views.evaluate, name="evaluate-comparison"),
    path("comparisons/<int:pk>/pairs/", views.pairs, name="comparison-pairs"),
    *(
        path(f"comparisons/<int:pk>/{name}/", views.listed, {"name": name}, f"comparison-{name}")
        for name in ("participants", "samples", "results")
    ),
    *(
        path(f"comparisons/<int:pk>/{what}/add/", views.add_rows, {"what": what}, f"add-{name}")
        for what, name in {
            "participants": "participants",
            "bottles": "sent-bottles",
            "arrivals": "arrivals",
            "own": "own-measurements",
            "results": "reported-results",
        }.items()
    ),
    *register_routes(
        services.comparisons, "comparison", add_at="comparisons/add/", at="comparisons", form=ComparisonForm
    ),
    *register_routes(services.participants, "participant", add_at=None, at="participants", form=ParticipantForm),
    *register_routes(services.sent_bottles, "sent-bottle", add_at=None, at="sent-bottles", form=BottleForm),
    *register_routes(services.own_measurements, "own-measurement", add_at=None, at="own-measurements"),
    *register_routes(services.reported_results, "reported-result", add_at=None, at="reported-results", form=ResultForm),
    *register_routes(
        services.adoptions,
        "adoption",
        add_at="batches/<int:pk>/adoptions/add/",
        at="adoptions",
        form=AdoptionForm,
        lead="The reference value takes the place of the batch's own measurements, in its budget and its certificate.",
    ),
    path("", include("uncertainty.comparisons.reports.urls")),
]
