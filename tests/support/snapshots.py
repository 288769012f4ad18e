"""Records that many tests start from are made through the services once, and then copied in."""

import pickle

from django.apps import apps
from django.db import connection

from laboratory.records import remembering
from seawater_rm.upkeep.database import OWN_APPS

_KEPT = {}


def own_models():
    return [model for model in apps.get_models(include_auto_created=True) if model._meta.app_label in OWN_APPS]


def _stored_rows():
    """The rows of each table that has any, as the database's driver gives them, by the SQL that inserts one."""
    tables = {}
    with connection.cursor() as cursor:
        for model in own_models():
            cursor.execute(f"SELECT * FROM {model._meta.db_table}")
            rows = cursor.fetchall()
            if rows:
                tables[f"INSERT INTO {model._meta.db_table} VALUES ({', '.join(['%s'] * len(rows[0]))})"] = rows
    return tables


def made_once(make):
    """What `make()` gives, with its records. The database must have none yet."""
    if make not in _KEPT:
        made = make()
        _KEPT[make] = pickle.dumps(made), _stored_rows()
        return made
    pickled, tables = _KEPT[make]
    with connection.cursor() as cursor:
        for insert, rows in tables.items():
            cursor.executemany(insert, rows)
    remembering.forget()
    return pickle.loads(pickled)
