"""The API routes of materials' definitions."""

from django.urls import path

from certificates.material_definitions import api

urlpatterns = [
    path("materials/", api.MaterialListView.as_view(), name="material-list"),
    path("materials/import/", api.ImportView.as_view(), name="material-import"),
    path("materials/<material:material>/definition/", api.DefinitionView.as_view(), name="material-definition"),
    path("materials/<material:material>/file/", api.FileView.as_view(), name="material-file"),
    path("materials/<material:material>/quantities/", api.AddQuantitiesView.as_view(), name="material-quantities"),
    path("materials/<material:material>/reinstate/", api.ReinstateView.as_view(), name="material-reinstate"),
    path("materials/<material:material>/retire/", api.RetireView.as_view(), name="material-retire"),
    path("starting-points/", api.StartingPointsView.as_view(), name="starting-points"),
]
