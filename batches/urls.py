from django.urls import path

from batches.batches import views as batches
from batches.batches.forms import KclLotForm, ReagentLotForm
from batches.batches.services import tank_log
from batches.batches.views import adding_route
from batches.kcl_lots import views as kcl
from batches.kcl_lots.services import kcl_lots, kcl_treatments
from batches.models import ReagentLot
from batches.reagent_lots import views as reagents
from batches.reagent_lots.services import reagent_lots
from laboratory.toolkit.pages.registers import register_routes

urlpatterns = [
    *(
        path(
            f"batches/add/{at}{of}",
            batches.add_batch,
            {"origin": origin, "material": material},
            adding_route(origin, material),
        )
        for origin, at in (("own", ""), ("past", "past/"), ("bought", "bought/"))
        for material, of in (("ssw", ""), ("tris", "tris/"))
    ),
    path("batches/<int:pk>/edit/", batches.edit_batch, name="edit-batch"),
    path("batches/<int:pk>/fill/", batches.fill, name="fill-batch"),
    path("batches/<int:pk>/bottles/", batches.bottles, name="bottles"),
    path("batches/<int:pk>/tank-log/", batches.tank_log, name="tank-log"),
    *register_routes(tank_log, "tank-log-entry", add_at="batches/<int:pk>/tank-log/add/", at="tank-log-entries"),
    path("kcl-lots/", kcl.kcl_lots, name="kcl-lots"),
    path("kcl-lots/<int:pk>/", kcl.kcl_lot, name="kcl-lot"),
    *register_routes(kcl_lots, "kcl-lot", add_at="kcl-lots/add/", at="kcl-lots", form=KclLotForm),
    *register_routes(kcl_treatments, "kcl-treatment", add_at="kcl-lots/<int:pk>/treatments/add/", at="kcl-treatments"),
    path("reagent-lots/", reagents.lots, name="reagent-lots"),
    path("reagent-lots/<int:pk>/", reagents.lot, name="reagent-lot"),
    *(path(f"reagent-lots/add/{kind}/", reagents.add, {"kind": kind}, f"add-{kind}-lot") for kind in ReagentLot.Kind),
    *register_routes(reagent_lots, "reagent-lot", add_at=None, at="reagent-lots", form=ReagentLotForm),
]
