"""The addresses of the pages of the uncertainties of direct methods."""

from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from measurements.method_uncertainties.forms import MethodUncertaintyForm
from measurements.method_uncertainties.services import method_uncertainties
from procedures.direct import method_views

_AT = "materials/<material:material>/method-uncertainties"

urlpatterns = [
    path(f"{_AT}/", method_views.overview, name="method-uncertainties"),
    path(f"{_AT}/add/", method_views.add_components, name="add-method-components"),
    path(f"{_AT}/add-between-runs/", method_views.add_between_runs, name="add-between-runs"),
    *register_routes(
        method_uncertainties, "method-uncertainty", add_at=None, at="method-uncertainties", form=MethodUncertaintyForm
    ),
]
