"""The addresses of the pages for stock and for single bottles."""

from django.urls import path

from certificates.stock import views

urlpatterns = [
    path("stock/", views.all_stock, name="stock"),
    path("batches/<int:pk>/stock/", views.batch_stock, name="batch-stock"),
    path("batches/<int:pk>/stock/move/", views.move, name="move-bottles"),
    path("batches/<int:pk>/bottles/<int:number>/", views.bottle, name="bottle"),
]
