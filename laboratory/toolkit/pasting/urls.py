"""The address at which tables are read for grids."""

from django.urls import path

from laboratory.toolkit.pasting import views

urlpatterns = [path("tables/read/", views.read_table, name="read-table")]
