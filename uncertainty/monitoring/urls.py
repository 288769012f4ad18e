"""The routes of the pages of a batch's checks."""

from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.monitoring import views
from uncertainty.monitoring.forms import CheckForm
from uncertainty.monitoring.services import checks

urlpatterns = [
    path("batches/<int:pk>/checks/", views.checks, name="checks"),
    *register_routes(checks, "check", add_at="batches/<int:pk>/checks/add/", at="checks", form=CheckForm),
]
