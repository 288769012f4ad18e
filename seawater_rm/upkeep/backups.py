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
from typing import IO, Any, NamedTuple

from django.conf import settings
from django.db import connection
from django.db.models import Model
from django.utils import timezone

from laboratory.audit_trail import head
from laboratory.toolkit.numbers import plain
from seawater_rm.upkeep import database

FORMAT = "seawater-rm-backup-1"
MANIFEST = "manifest.json"
_REQUIRED_KEYS = {"migrations", "audit_head", "sha256", "made_at"}
_PIECE_BYTES = 2**20


class BackupError(Exception):
    """Why a backup cannot be made, or used."""


class LastBackup(NamedTuple):
    """When the newest backup was made, and where it was put."""

    made_at: datetime
    path: str
    size_bytes: int


def backed_up_folders() -> dict[str, Path]:
    """The folders that a backup holds, by their names in the ZIP."""
    return {"files": settings.FILE_DIR, "keys": settings.KEY_DIR, "fonts": settings.FONT_DIR}


def pieces(file: IO[bytes]) -> Iterator[bytes]:
    """A file's content in pieces of 1 MiB, so that a large file is never in memory whole."""
    return iter(lambda: file.read(_PIECE_BYTES), b"")


def _as_text(value: Decimal | date | datetime) -> str:
    if isinstance(value, Decimal):
        return plain(value)
    return value.isoformat()


def table_lines(model: type[Model]) -> Iterator[bytes]:
    """A table as lines of JSON: first the names of its columns, then each row."""
    columns = [field.attname for field in model._meta.local_concrete_fields]
    yield json.dumps(columns).encode() + b"\n"
    # The order is by the key's column. Ordering by a subclass's "pk" would follow its parent's ordering.
    rows = model._base_manager.order_by(model._meta.pk.attname).values_list(*columns)
    for row in rows.iterator(2000):
        yield json.dumps(row, default=_as_text, sort_keys=True).encode() + b"\n"


def _add_entry(archive: zipfile.ZipFile, name: str, content: Iterable[bytes]) -> str:
    """Write one entry of the ZIP, and give its SHA-256."""
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as entry:
        for piece in content:
            digest.update(piece)
            entry.write(piece)
    return digest.hexdigest()


def _stored_files() -> Iterator[tuple[str, Path]]:
    """Each file to back up, with its name in the ZIP. A file that is still being written ends in .part."""
    for folder_name, folder in backed_up_folders().items():
        for path in sorted(folder.rglob("*")):
            if path.suffix != ".part" and path.is_file():
                yield f"{folder_name}/{path.relative_to(folder).as_posix()}", path


def _write_archive(file: IO[bytes]) -> dict[str, Any]:
    hashes = {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        kept_head = head.kept()  # before the snapshot, which therefore holds its event
        with database.snapshot():
            migrations = database.applied_migrations()
            for table, model in database.models_at(migrations).items():
                name = f"tables/{table}.jsonl"
                hashes[name] = _add_entry(archive, name, table_lines(model))
            audit_head = head.newest()
            if kept_head and not kept_head.is_in_the_chain():
                audit_head = kept_head  # a head that the chain has lost is evidence, and goes with the backup
        # A file is stored before the row that names it, so every one that the snapshot names is there by now.
        for name, path in _stored_files():
            with path.open("rb") as stored:
                hashes[name] = _add_entry(archive, name, pieces(stored))
        manifest = {
            "format": FORMAT,
            "product_version": version("seawater-rm"),
            "made_at": timezone.now().isoformat(timespec="seconds"),
            "database": connection.vendor,
            "migrations": migrations,
            "audit_head": audit_head,
            "sha256": hashes,
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def refuse_a_later_database() -> None:
    """Raise `BackupError` if a later version of the product has migrated the database."""
    unknown = database.unknown_migrations(database.applied_migrations())
    if unknown:
        raise BackupError(f"The database is that of a later version of seawater-rm (it has {unknown[0]}).")


def _check_target(target: Path) -> None:
    for folder in backed_up_folders().values():
        if target.resolve().is_relative_to(folder):
            raise BackupError(f"{target} is in a folder that is itself backed up. Choose another.")
    if target.exists() and target.stat().st_size > 0:
        try:
            manifest_of(target)
        except BackupError:
            raise BackupError(f"{target} exists, and is not a backup, so it is not replaced.") from None


def back_up(target: Path) -> dict[str, Any]:
    """Write a backup of the laboratory, and give its manifest.

    The file appears whole or not at all. Only its owner can read it, since it holds the keys.
    """
    if database.is_empty():
        raise BackupError(f"There is no laboratory in {settings.DATA_DIR} to back up.")
    refuse_a_later_database()
    _check_target(target)
    descriptor, draft = tempfile.mkstemp(dir=target.parent, suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file:
            manifest = _write_archive(file)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(target)
    finally:
        Path(draft).unlink(missing_ok=True)
    note = {"made_at": manifest["made_at"], "path": str(target.resolve()), "size": target.stat().st_size}
    _note_path().write_text(json.dumps(note))
    return manifest


def _note_path() -> Path:
    return Path(settings.DATA_DIR, "last-backup.json")


def last_backup() -> LastBackup | None:
    """The newest backup that was made from this data folder, or None if none is known."""
    try:
        note = json.loads(_note_path().read_text())
    except (FileNotFoundError, ValueError):
        return None
    return LastBackup(datetime.fromisoformat(note["made_at"]), note["path"], note["size"])


def manifest_of(path: Path) -> dict[str, Any]:
    """The manifest of a backup. Raises `BackupError` if the file is no backup of a known format."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = dict(json.loads(archive.read(MANIFEST)))
    except OSError as error:
        raise BackupError(f"Cannot read {path}: {error.strerror or error}.") from None
    except Exception:  # zipfile, zlib and json each have errors of their own
        raise BackupError(f"{path} is damaged, or is not a backup of seawater-rm.") from None
    if manifest.get("format") != FORMAT or not _REQUIRED_KEYS.issubset(manifest):
        raise BackupError(f"{path} is not a backup that this version of seawater-rm knows.")
    return manifest


def audit_head_of(manifest: dict[str, Any]) -> head.Head | None:
    """The newest audit event that a backup names, or None if its laboratory had no event."""
    if not manifest["audit_head"]:
        return None
    return head.Head(*manifest["audit_head"])
