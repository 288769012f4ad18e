"""The addresses of the pages for the laboratory's signing keys."""

from django.urls import path

from certificates.signing import views

urlpatterns = [
    path("laboratory/signing-keys/", views.keys, name="signing-keys"),
    path("laboratory/signing-keys/add/", views.replace, name="add-signing-key"),
]
