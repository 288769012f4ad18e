"""The addresses of the pages that define and change materials."""

from django.urls import path

from certificates.material_definitions import defining_views, views

urlpatterns = [
    path("materials/add/", defining_views.add_material, name="add-material"),
    path("materials/add/<slug:starting_point>/", defining_views.add_material, name="add-material"),
    path("materials/import/", defining_views.import_material, name="import-material"),
    path("materials/import/<slug:code>/", defining_views.imported_material, name="imported-material"),
    path("materials/<material:material>/copy/", defining_views.copy_material, name="copy-material"),
    path("materials/<material:material>/edit/", views.edit_material, name="edit-material"),
    path("materials/<material:material>/export/", views.export_material, name="export-material"),
    path("materials/<material:material>/retire/", views.retire_material, name="retire-material"),
    path("materials/<material:material>/reinstate/", views.reinstate_material, name="reinstate-material"),
    path("materials/<material:material>/quantities/add/", views.add_quantities, name="add-quantities"),
    path("quantities/<int:pk>/edit/", views.edit_quantity, name="edit-quantity"),
    path("quantities/<int:pk>/retire/", views.retire_quantity, name="retire-quantity"),
    path("quantities/<int:pk>/reinstate/", views.reinstate_quantity, name="reinstate-quantity"),
]
