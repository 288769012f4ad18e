"""Restoring a backup into an empty laboratory, on either database.

The tables are built as they were when it was made, filled, and then migrated like any other.
"""

import hashlib
import json
import os
import zipfile
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any

from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, connections, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from laboratory.audit_trail import head
from laboratory.background import presence
from seawater_rm.upkeep import database
from seawater_rm.upkeep.backups import MANIFEST, BackupError, folders, manifest_of, pieces

_ROWS_AT_A_TIME = 2000


def _check(archive: zipfile.ZipFile, manifest: dict[str, Any], tables: set[str]) -> None:
    hashes, names = manifest["sha256"], archive.namelist()
    wanted = {*hashes, *(f"tables/{table}.jsonl" for table in tables), "keys/audit", MANIFEST}
    if odd := sorted(wanted ^ set(names) or wanted - {*hashes, MANIFEST}):
        raise BackupError(f"The backup is damaged: it {'should not hold' if odd[0] in names else 'lacks'} {odd[0]}.")
    for name, sha256 in hashes.items():
        folder, *rest = PurePosixPath(name).parts
        if folder not in (*folders(), "tables") or not rest or ".." in rest or {"\\", ":"} & set(name):
            raise BackupError(f"The backup is damaged: it should not hold {name}.")
        try:
            with archive.open(name) as entry:
                is_whole = hashlib.file_digest(entry, "sha256").hexdigest() == sha256  # type: ignore[call-overload]
        except Exception:  # zipfile and zlib each have errors of their own
            is_whole = False
        if not is_whole:
            raise BackupError(f"The backup is damaged: {name} does not match its hash.")


def _rebuild_tables(migrations: list[tuple[str, str]]) -> None:
    """The empty laboratory may have been started once, and so have newer tables than the backup."""
    if (applied := database.applied_migrations()) == migrations:
        return
    with connection.schema_editor() as editor:
        for table in database.models_at(applied) if applied else ():
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
        if applied:
            MigrationRecorder(connection).migration_qs.filter(app__in=database.OWN_APPS).delete()
    others = [key for key in MigrationLoader(None).graph.leaf_nodes() if key[0] not in database.OWN_APPS]
    database.create_tables([*migrations, *others])


def fill_table(model: type[Model], lines: Any) -> None:
    target = connections["default"]  # the proxy would look it up again for each value
    by_name = {field.attname: field for field in model._meta.local_concrete_fields}
    fields = [by_name[name] for name in json.loads(next(lines))]
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    insert = f"INSERT INTO {model._meta.db_table} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    with connection.cursor() as cursor:
        while rows := [json.loads(line) for line in islice(lines, _ROWS_AT_A_TIME)]:
            prepared = [
                [field.get_db_prep_save(value, target) for field, value in zip(fields, row, strict=True)]
                for row in rows
            ]
            cursor.executemany(insert, prepared)


def _unpack(archive: zipfile.ZipFile, name: str) -> None:
    folder, *rest = PurePosixPath(name).parts
    path = folders()[folder].joinpath(*rest)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with archive.open(name) as entry, open(path, "wb", opener=partial(os.open, mode=0o600)) as file:
        file.writelines(pieces(entry))
        file.flush()
        os.fsync(file.fileno())


def restore(path: Path) -> dict[str, Any]:
    """One that is interrupted leaves the laboratory empty, and can be run again."""
    manifest = manifest_of(path)
    if not database.is_empty():
        raise BackupError(
            f"The laboratory of {settings.DATA_DIR} is not empty. Restore into a new folder and database."
        )
    if presence.running():
        raise BackupError("A server or a worker is using this data folder. Stop it first.")
    migrations = sorted((app, name) for app, name in manifest["migrations"])
    if unknown := database.unknown_migrations(migrations):
        raise BackupError(f"It was made by a later version of seawater-rm (it has {unknown[0]}). Upgrade first.")
    models = database.models_at(migrations)
    with zipfile.ZipFile(path) as archive:
        _check(archive, manifest, set(models))
        _rebuild_tables(migrations)
        for name in manifest["sha256"]:
            if not name.startswith("tables/"):
                _unpack(archive, name)
        settings.AUDIT_KEY = (settings.KEY_DIR / "audit").read_text().strip()
        with transaction.atomic(), connection.cursor() as cursor:  # foreign keys are checked at the commit
            for table, model in models.items():
                with archive.open(f"tables/{table}.jsonl") as lines:
                    fill_table(model, lines)
            for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
                cursor.execute(statement)
    if manifest["audit_head"]:
        head.write(head.Head(*manifest["audit_head"]))
    database.migrate()
    return manifest
