"""The routes of the pages of a batch's checks."""

from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.monitoring import entry_views, views
from uncertainty.monitoring.forms import CheckForm
from uncertainty.monitoring.services import checks

urlpatterns = [
    path("batches/<int:pk>/checks/", views.checks, name="checks"),
    path("batches/<int:pk>/checks/add-many/", entry_views.add_checks, name="add-checks"),
    path("batches/<int:pk>/checks/load/", entry_views.load_checks, name="load-checks"),
    *register_routes(checks, "check", add_at="batches/<int:pk>/checks/add/", at="checks", form=CheckForm),
]
