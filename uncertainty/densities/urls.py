"""The routes that add, correct and void a batch's densities. Its procedure shows them."""

from laboratory.toolkit.pages.registers import register_routes
from uncertainty.densities import services

urlpatterns = register_routes(services.densities, "density", add_at="batches/<int:pk>/densities/add/", at="densities")
