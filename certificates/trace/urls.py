"""The address of a certificate's Trace tab."""

from django.urls import path

from certificates.trace import views

urlpatterns = [
    path("certificates/<int:pk>/trace/", views.trace, name="trace"),
]
