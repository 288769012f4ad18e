"""The routes of the salinity calculator and the oceanographic tables."""

from django.urls import path

from uncertainty.salinity import views

urlpatterns = [
    path("salinity/", views.calculator, name="calculator"),
    path("salinity/tables/", views.oceanographic_tables, name="oceanographic-tables"),
]
