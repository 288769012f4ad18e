"""The addresses of the list of batches and of a batch's overview."""

from django.urls import path

from certificates.progress import batch_list, views

urlpatterns = [
    path("batches/", batch_list.batches, name="batches"),
    path("batches/<int:pk>/", views.batch, name="batch"),
]
