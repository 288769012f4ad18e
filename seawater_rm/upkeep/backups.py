"""A backup: one ZIP with every table as JSON lines, the files, the keys, and a manifest of their hashes."""

import hashlib
import json
import os
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import connection
from django.db.models import Model
from django.utils import timezone

from laboratory.audit_trail import head
from laboratory.toolkit.numbers import plain
from seawater_rm.upkeep import database

FORMAT, MANIFEST = "seawater-rm-backup-1", "manifest.json"
_PIECE = 1 << 20


class BackupError(Exception):
    """Why a backup cannot be made, or used."""


def folders() -> dict[str, Path]:
    return {"files": settings.FILE_DIR, "keys": settings.KEY_DIR, "fonts": settings.FONT_DIR}


def pieces(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(_PIECE), b"")


def _as_text(value: Decimal | date | datetime) -> str:
    return plain(value) if isinstance(value, Decimal) else value.isoformat()


def table_lines(model: type[Model]) -> Iterator[bytes]:
    """The columns' names, then each row."""
    columns = [field.attname for field in model._meta.local_concrete_fields]
    yield json.dumps(columns).encode() + b"\n"
    # By column: ordering by a subclass's "pk" would follow its parent's ordering.
    for row in model._base_manager.order_by(model._meta.pk.attname).values_list(*columns).iterator(2000):
        yield json.dumps(row, default=_as_text, sort_keys=True).encode() + b"\n"


def _write(file: IO[bytes]) -> dict[str, Any]:
    hashes = {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:

        def add(name: str, content: Iterable[bytes]) -> None:
            digest = hashlib.sha256()
            with archive.open(name, "w", force_zip64=True) as entry:
                for piece in content:
                    digest.update(piece)
                    entry.write(piece)
            hashes[name] = digest.hexdigest()

        kept = head.kept()  # before the snapshot, which therefore holds its event
        with database.snapshot():
            migrations = database.applied_migrations()
            for table, model in database.models_at(migrations).items():
                add(f"tables/{table}.jsonl", table_lines(model))
            # A head that the chain has lost is evidence, and goes with the backup.
            newest = kept if kept and not kept.is_in_the_chain() else head.newest()
        # A file is stored before the row that names it, so every one that the snapshot names is there by now.
        for name, folder in folders().items():
            for path in sorted(each for each in folder.rglob("*") if each.suffix != ".part" and each.is_file()):
                with path.open("rb") as stored:
                    add(f"{name}/{path.relative_to(folder).as_posix()}", pieces(stored))
        manifest = {
            "format": FORMAT,
            "product_version": version("seawater-rm"),
            "made_at": timezone.now().isoformat(timespec="seconds"),
            "database": connection.vendor,
            "migrations": migrations,
            "audit_head": newest,
            "sha256": hashes,
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def back_up(target: Path) -> dict[str, Any]:
    """The file appears whole or not at all, and is readable by its owner alone, since it holds the keys."""
    if database.is_empty():
        raise BackupError(f"There is no laboratory in {settings.DATA_DIR} to back up.")
    if unknown := database.unknown_migrations(database.applied_migrations()):
        raise BackupError(f"The database is that of a later version of seawater-rm (it has {unknown[0]}).")
    if any(target.resolve().is_relative_to(folder) for folder in folders().values()):
        raise BackupError(f"{target} is in a folder that is itself backed up. Choose another.")
    if target.exists() and target.stat().st_size and not _is_a_backup(target):
        raise BackupError(f"{target} exists, and is not a backup, so it is not replaced.")
    descriptor, draft = tempfile.mkstemp(dir=target.parent, suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file:
            manifest = _write(file)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(target)
    finally:
        Path(draft).unlink(missing_ok=True)
    note = {"made_at": manifest["made_at"], "path": str(target.resolve()), "size": target.stat().st_size}
    Path(settings.DATA_DIR, "last-backup.json").write_text(json.dumps(note))
    return manifest


def last_backup() -> dict[str, Any] | None:
    try:
        note = json.loads(Path(settings.DATA_DIR, "last-backup.json").read_text())
    except (FileNotFoundError, ValueError):
        return None
    return dict(note) | {"made_at": datetime.fromisoformat(note["made_at"])}


def manifest_of(path: Path) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = dict(json.loads(archive.read(MANIFEST)))
    except OSError as error:
        raise BackupError(f"Cannot read {path}: {error.strerror or error}.") from None
    except Exception:  # zipfile, zlib and json each have errors of their own
        raise BackupError(f"{path} is damaged, or is not a backup of seawater-rm.") from None
    if manifest.get("format") != FORMAT or not {"migrations", "audit_head", "sha256", "made_at"} <= manifest.keys():
        raise BackupError(f"{path} is not a backup that this version of seawater-rm knows.")
    return manifest


def _is_a_backup(path: Path) -> bool:
    try:
        return bool(manifest_of(path))
    except BackupError:
        return False
