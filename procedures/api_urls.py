"""The API routes that procedures have of their own, from the `urlpatterns` of each one's `api` module."""

from importlib.util import find_spec

from django.urls import include, path

from procedures.apps import procedure_packages

urlpatterns = [path("", include(f"{package}.api")) for package in procedure_packages() if find_spec(f"{package}.api")]
