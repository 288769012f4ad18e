"""Records that many tests start from are made through the services once, and then copied in."""

import pickle

from django.apps import apps

from laboratory.records import remembering
from seawater_rm.upkeep.backups import table_lines
from seawater_rm.upkeep.database import OWN_APPS
from seawater_rm.upkeep.restoring import fill_table

_KEPT = {}


def made_once(make):
    """What `make()` gives, with its records. The database must have none yet."""
    if make not in _KEPT:
        made = make()
        models = [each for each in apps.get_models(include_auto_created=True) if each._meta.app_label in OWN_APPS]
        _KEPT[make] = pickle.dumps(made), {model: list(table_lines(model)) for model in models}
        return made
    pickled, tables = _KEPT[make]
    for model, lines in tables.items():
        if len(lines) > 1:
            fill_table(model, iter(lines))
    remembering.forget()
    return pickle.loads(pickled)
