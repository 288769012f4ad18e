"""Finds the procedures, and installs them when Django starts."""

from importlib import import_module
from pkgutil import iter_modules

from django.apps import AppConfig


def procedure_packages() -> list[str]:
    """Each folder here is one procedure, so a new one is found without being listed."""
    import procedures

    return [f"procedures.{module.name}" for module in iter_modules(procedures.__path__) if module.ispkg]


class ProceduresConfig(AppConfig):
    name = "procedures"

    def ready(self) -> None:
        from uncertainty.procedures.registry import install

        for package in procedure_packages():
            install(import_module(f"{package}.procedure").PROCEDURE)
