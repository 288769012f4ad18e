"""The addresses of a certificate's Matters tab and of the form for a decision."""

from django.urls import path

from certificates.matters import views

urlpatterns = [
    path("certificates/<int:pk>/matters/", views.matters, name="matters"),
    path("certificates/<int:pk>/matters/decide/", views.let_values_stand, name="let-values-stand"),
]
