from django.urls import include, path

from batches.batches import views as batches
from batches.batches.services import tank_log
from batches.batches.views import adding_route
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
    path("", include("batches.kcl_lots.urls")),
    path("", include("batches.reagent_lots.urls")),
]
