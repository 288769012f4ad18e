"""All that stored data and outside programs rely on, as one line for each fact.

To pin a release, run this at its commit, and keep the output in tests/released:

    seawater-rm shell -v0 -c "from tests.support import surface; surface.write('tests/released/COMMIT.txt')"
"""

import argparse
import hashlib
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

from django.apps import apps
from django.urls import get_resolver
from drf_spectacular.generators import SchemaGenerator

from batches.materials.built_in.attachment import CertifiedValues
from laboratory.background.jobs import HANDLERS
from metrology.kinds import KINDS, json_schema
from readers.files import FORMATS
from seawater_rm import cli
from seawater_rm.upkeep.database import OWN_APPS

ROOT = Path(__file__).parents[2]
PUBLIC_NAMES = {
    "metrology.kinds": ["evaluate", "json_schema"],
    "metrology.documents": ["DocumentError", "Problem"],
    "metrology.rounding": ["statement"],
    "readers.files": ["read"],
    "readers.model": ["Settings", "Parsed", "Reading", "ReadError"],
}


def _sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def stored_names():
    """The audit chain holds the names of models and fields, and rows hold the keys of choices and jobs."""
    for model in apps.get_models():
        if model._meta.app_label not in OWN_APPS:
            continue
        label = model._meta.label_lower
        yield f"model {label} in {model._meta.db_table}"
        for field in [*model._meta.local_fields, *model._meta.local_many_to_many]:
            yield f"field {label}.{field.name}"
    for app in OWN_APPS:
        if (ROOT / app / "tasks.py").exists():
            import_module(f"{app}.tasks")
        for path in sorted((ROOT / app / "migrations").glob("0*.py")):
            import_module(f"{app}.migrations.{path.stem}")  # fails if a path that it imports has gone
            yield f"migration {app}.{path.stem} {_sha256(path.read_text(encoding='utf-8'))}"
    for kind in HANDLERS:
        yield f"job {kind}"
    yield f"attachment {_sha256(json.dumps(_without_prose(CertifiedValues.model_json_schema()), sort_keys=True))}"


def _without_prose(schema):
    if not isinstance(schema, dict):
        return schema
    return {key: _without_prose(each) for key, each in schema.items() if key not in ("description", "title")}


def _keys(schema, whole, prefix="", followed=()):
    """Each dotted key of a JSON Schema, and each choice that a key allows."""
    if reference := schema.get("$ref"):
        if reference in followed:
            return
        followed, schema = (*followed, reference), whole
        for step in reference.split("/")[1:]:
            schema = schema[step]
    for choice in schema.get("enum", ()):
        yield f"{prefix}={choice}"
    inner = [*schema.get("allOf", ()), *schema.get("anyOf", ()), *schema.get("oneOf", ())]
    inner += [schema[key] for key in ("items", "additionalProperties") if isinstance(schema.get(key), dict)]
    for each in inner:
        yield from _keys(each, whole, prefix, followed)
    for name, each in schema.get("properties", {}).items():
        yield f"{prefix}.{name}"
        yield from _keys(each, whole, f"{prefix}.{name}", followed)


def python_names():
    for module, names in PUBLIC_NAMES.items():
        for name in names:
            public = getattr(import_module(module), name)
            yield f"python {module}.{name}"
            is_error = inspect.isclass(public) and issubclass(public, Exception)
            parameters = inspect.signature(public.__init__ if is_error else public).parameters.values()
            for place, parameter in enumerate(parameters):
                position = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else place
                yield f"python {module}.{name}({position}: {parameter.name})"
    for name in FORMATS:
        yield f"format {name}"


def document_keys():
    for kind in KINDS:
        schema = json_schema(kind)
        for key in _keys(schema, schema):
            yield f"document {kind} {key}"


def commands():
    [group] = [each for each in cli.parser()._actions if isinstance(each, argparse._SubParsersAction)]
    for name in cli.DJANGO_COMMANDS:
        yield f"command {name}"
    for name, parser in group.choices.items():
        yield f"command {name}"
        for action in parser._actions:
            for option in action.option_strings:
                yield f"command {name} {option}"


def routes():
    for entries in dict(get_resolver().reverse_dict.lists()).values():
        for [(address, _), *_], *_ in entries:
            if address.startswith(("verify", "healthz")):
                yield f"page /{re.sub(r'%[(][a-z_]+[)]s', '{}', address)}"
    schema = SchemaGenerator().get_schema(public=True)
    for path, operations in schema["paths"].items():
        for verb, operation in operations.items():
            route = f"api {verb.upper()} {re.sub(r'{[a-z_]+}', '{}', path).removeprefix('/api/v1/')}"
            yield route
            for parameter in operation.get("parameters", ()):
                if parameter["in"] == "query":
                    yield f"{route} ?{parameter['name']}"
            for key in _body_keys(operation.get("requestBody", {}), schema):
                yield f"{route} takes {key}"
            for status, answer in operation["responses"].items():
                for key in _body_keys(answer, schema) if status.startswith("2") else ():
                    if "=" not in key:
                        yield f"{route} gives {key}"


def _body_keys(body, schema):
    return _keys(body.get("content", {}).get("application/json", {}).get("schema", {}), schema)


def facts():
    return {*stored_names(), *python_names(), *document_keys(), *commands(), *routes()}


def _grouped(lines):
    """Facts that differ only in their last word share a line, which keeps the file short."""
    groups = {}
    for line in sorted(lines):
        start, _, last = line.rpartition(" ")
        groups.setdefault(start, []).append(last)
    return groups


def write(path):
    lines = [f"{start}\t{' '.join(lasts)}\n" for start, lasts in _grouped(facts()).items()]
    Path(path).write_text("".join(lines), encoding="utf-8")


def pinned(path):
    for line in path.read_text(encoding="utf-8").splitlines():
        start, _, lasts = line.partition("\t")
        for last in lasts.split(" "):
            yield f"{start} {last}"
