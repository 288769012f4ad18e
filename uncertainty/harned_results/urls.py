"""The route of an electrode set's page."""

from django.urls import path

from uncertainty.harned_results import electrode_views

urlpatterns = [
    path("electrode-sets/<int:pk>/", electrode_views.electrode_set, name="electrode-set"),
]
