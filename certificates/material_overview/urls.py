"""The address of a material's page."""

from django.urls import path

from certificates.material_overview import views

urlpatterns = [
    path("materials/<material:material>/", views.material, name="material"),
]
