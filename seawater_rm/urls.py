from django.urls import include, path

from certificates.material_overview import views as materials
from certificates.progress import views as batches
from laboratory.toolkit.pages.records import install_layouts
from seawater_rm.layouts import LAYOUTS
from seawater_rm.views import errors, health, history, home, search, system

install_layouts(LAYOUTS)

urlpatterns = [
    path("", home.home, name="home"),
    path("search/", search.search, name="search"),
    path("system/", system.system, name="system"),
    path("healthz", health.healthz, name="healthz"),
    path("batches/", batches.batches, name="batches"),
    path("batches/<int:pk>/", batches.batch, name="batch"),
    path("batches/import/", history.choose, name="import"),
    path("batches/import/<material:material>/", history.import_batches, name="add-past-batches"),
    path("materials/<material:material>/", materials.material, name="material"),
    path("", include("laboratory.urls")),
    path("", include("batches.urls")),
    path("", include("measurements.urls")),
    path("", include("uncertainty.urls")),
    path("", include("certificates.urls")),
    path("", include("procedures.urls")),
    path("api/v1/", include("seawater_rm.api")),
]

handler400, handler403, handler404, handler500 = (
    errors.bad_request,
    errors.forbidden,
    errors.not_found,
    errors.server_error,
)
