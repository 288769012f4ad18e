"""The addresses of the pages of reagent lots."""

from django.urls import path

from batches.reagent_lots import views
from batches.reagent_lots.forms import ReagentLotForm
from batches.reagent_lots.models import ReagentLot
from batches.reagent_lots.services import reagent_lots
from laboratory.toolkit.pages.registers import register_routes

urlpatterns = [
    path("reagent-lots/", views.lots, name="reagent-lots"),
    path("reagent-lots/<int:pk>/", views.lot, name="reagent-lot"),
    *(path(f"reagent-lots/add/{kind}/", views.add, {"kind": kind}, f"add-{kind}-lot") for kind in ReagentLot.Kind),
    *register_routes(reagent_lots, "reagent-lot", add_at=None, at="reagent-lots", form=ReagentLotForm),
]
