"""The addresses of the list of materials, and of a material's pages."""

from django.urls import path

from certificates.material_overview import views

urlpatterns = [
    path("materials/", views.materials, name="materials"),
    path("materials/<material:material>/", views.material, name="material"),
    path("materials/<material:material>/history/", views.history, name="material-history"),
]
