"""The addresses of the pages of logged series."""

from django.urls import path

from measurements.series import views

urlpatterns = [
    path("harned-runs/<int:pk>/series/add/", views.add, name="add-series"),
    path("series/<int:pk>/", views.series, name="series"),
    path("series/<int:pk>/points.json", views.download_series, name="download-series"),
    path("series/<int:pk>/move-hour/", views.move_hour, name="move-hour"),
    path("series/<int:pk>/set-aside/", views.set_aside, name="set-aside-series"),
]
