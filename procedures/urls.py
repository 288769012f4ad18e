"""The routes of the pages that procedures have of their own."""

from importlib.util import find_spec

from django.urls import include, path

from procedures.apps import procedure_packages

urlpatterns = [path("", include(f"{package}.urls")) for package in procedure_packages() if find_spec(f"{package}.urls")]
