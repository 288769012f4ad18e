"""`schema`: print the JSON Schema of a kind of document."""

import json
from argparse import Namespace

from metrology.kinds import KINDS, json_schema, result_schema
from seawater_rm.commands import CommandError


def run(options: Namespace) -> int:
    if options.kind not in KINDS:
        raise CommandError(f"There is no kind {options.kind!r}. The kinds are {', '.join(KINDS)}.")
    schema = result_schema(options.kind) if options.result else json_schema(options.kind)
    print(json.dumps(schema, indent=2))
    return 0
