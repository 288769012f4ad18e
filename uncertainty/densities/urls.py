"""The routes of the pages of a batch's densities."""

from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.densities import services, views

urlpatterns = [
    path("batches/<int:pk>/densities/", views.densities, name="densities"),
    *register_routes(services.densities, "density", add_at="batches/<int:pk>/densities/add/", at="densities"),
]
