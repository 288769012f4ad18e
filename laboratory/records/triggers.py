"""Database triggers that refuse changes to frozen rows, on SQLite and PostgreSQL.

They are made after each `migrate` and not in a migration, because SQLite rebuilds a table to alter it
and silently loses its triggers on the way.
"""

from collections.abc import Iterator
from hashlib import sha256
from typing import Any

from django.apps import apps
from django.db import connections, models, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.utils import CursorWrapper

from laboratory.models import Frozen

_REFUSE_FUNCTION = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION USING ERRCODE = 'integrity_constraint_violation', MESSAGE = TG_TABLE_NAME || ' is frozen';
END $$
"""


def _frozen_models(connection: BaseDatabaseWrapper) -> list[tuple[type[models.Model], Frozen]]:
    """Each model that has a table and declares frozen rows, with that declaration."""
    tables = connection.introspection.table_names()
    declared = []
    for model in apps.get_models():
        frozen = getattr(model, "frozen", None)
        if frozen and model._meta.db_table in tables:
            declared.append((model, frozen))
    return declared


def _statements(connection: BaseDatabaseWrapper, model: type[models.Model], frozen: Frozen) -> Iterator[str]:
    """The SQL that creates the triggers of one model."""
    table = model._meta.db_table
    is_sqlite = connection.vendor == "sqlite"
    if is_sqlite:
        equals = "IS"
        refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is frozen'); END"
    else:
        equals = "IS NOT DISTINCT FROM"
        refuse = "EXECUTE FUNCTION refuse_change()"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT * FROM {table} LIMIT 0")  # Django's introspection takes many times as long
        columns = [column[0] for column in cursor.description]
    frozen_columns = [name for name in columns if name not in frozen.except_columns]
    untouched = " AND ".join(f'OLD."{name}" {equals} NEW."{name}"' for name in frozen_columns)
    conditions = {"update": f"({frozen.when}) AND NOT (({frozen.unless}) AND {untouched})", "delete": frozen.when}
    for event, condition in conditions.items():
        yield f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} FOR EACH ROW WHEN ({condition}) {refuse}"
    if is_sqlite:
        # INSERT OR REPLACE deletes the old row without firing a delete trigger.
        key = model._meta.pk.column
        taken = f'EXISTS (SELECT 1 FROM {table} AS OLD WHERE OLD."{key}" = NEW."{key}" AND ({frozen.when}))'
        yield f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} FOR EACH ROW WHEN {taken} {refuse}"
    else:
        yield f"CREATE TRIGGER {table}_no_truncate BEFORE TRUNCATE ON {table} FOR EACH STATEMENT {refuse}"


def drop(using: str = "default") -> None:
    """Remove all these triggers from the database."""
    connection = connections[using]
    with connection.cursor() as cursor:
        for model, _ in _frozen_models(connection):
            table = model._meta.db_table
            for event in ("update", "delete", "replace", "truncate"):
                statement = f"DROP TRIGGER IF EXISTS {table}_no_{event}"
                if connection.vendor != "sqlite":
                    statement += f" ON {table}"
                cursor.execute(statement)


def drop_before_migrating(*, using: str, plan: list[Any] | None = None, **_: Any) -> None:
    """Remove the triggers if there are migrations to run, because those may alter frozen rows."""
    if plan:
        drop(using)


def _fingerprint(cursor: CursorWrapper, wanted: list[str]) -> str:
    """A hash of the triggers that should be there, together with those that PostgreSQL has."""
    cursor.execute(
        "SELECT pg_get_triggerdef(t.oid), t.tgenabled, p.prosrc FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid "
        "WHERE p.oid = to_regproc('refuse_change') ORDER BY 1"
    )
    return sha256(repr((wanted, cursor.fetchall())).encode()).hexdigest()


def install(*, using: str = "default", **_: Any) -> None:
    """Create the triggers of all frozen models, in place of those that are there."""
    connection = connections[using]
    is_postgres = connection.vendor == "postgresql"
    with transaction.atomic(using), connection.cursor() as cursor:
        wanted = []
        if is_postgres:
            wanted.append(_REFUSE_FUNCTION)
        for model, frozen in _frozen_models(connection):
            wanted.extend(_statements(connection, model, frozen))
        if is_postgres:
            # Replacing them locks table after table, which at a restart can deadlock with a worker.
            cursor.execute("SELECT obj_description(to_regproc('refuse_change'), 'pg_proc')")
            if cursor.fetchone()[0] == _fingerprint(cursor, wanted):
                return
        drop(using)
        for statement in wanted:
            cursor.execute(statement)
        if is_postgres:
            cursor.execute(f"COMMENT ON FUNCTION refuse_change() IS '{_fingerprint(cursor, wanted)}'")
