from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.module_loading import autodiscover_modules


def _seal_earlier_rows(*, plan: list[Any] | None = None, **_: Any) -> None:
    """Once, at the upgrade that brings seals."""
    from laboratory.audit_trail import audit, seals
    from laboratory.models import Laboratory
    from laboratory.records.writing import system_write

    if not any(str(migration) == "laboratory.0005_upkeep" and not backwards for migration, backwards in plan or ()):
        return
    with system_write():
        if laboratory := Laboratory.objects.first():
            audit.log(None, "sealed the earlier readings", laboratory, sealing=dict.fromkeys(seals.sealed_models(), 0))


class LaboratoryConfig(AppConfig):
    name = "laboratory"

    def ready(self) -> None:
        from laboratory.records import triggers

        pre_migrate.connect(triggers.drop_before_migrating, sender=self)
        post_migrate.connect(triggers.install, sender=self)
        post_migrate.connect(_seal_earlier_rows, sender=self)
        autodiscover_modules("tasks")
