"""The addresses of the pages of electrode sets and their logs."""

from django.urls import path

from laboratory.toolkit.pages.registers import register_routes
from measurements.electrodes import views
from measurements.electrodes.forms import ElectrodeSetForm
from measurements.electrodes.services import electrode_events, electrode_sets

urlpatterns = [
    path("electrode-sets/", views.electrode_set_list, name="electrode-sets"),
    *register_routes(
        electrode_sets, "electrode-set", add_at="electrode-sets/add/", at="electrode-sets", form=ElectrodeSetForm
    ),
    *register_routes(
        electrode_events, "electrode-event", add_at="electrode-sets/<int:pk>/log/add/", at="electrode-events"
    ),
]
