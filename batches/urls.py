from django.urls import include, path

urlpatterns = [
    path("", include("batches.batches.urls")),
    path("", include("batches.kcl_lots.urls")),
    path("", include("batches.reagent_lots.urls")),
]
