"""`schema`: print the JSON Schema of a kind of document."""

import json
from argparse import Namespace

from metrology.kinds import KINDS, json_schema
from seawater_rm.commands import CommandError


def run(options: Namespace) -> int:
    if options.kind not in KINDS:
        raise CommandError(f"There is no kind {options.kind!r}. The kinds are {', '.join(KINDS)}.")
    print(json.dumps(json_schema(options.kind), indent=2))
    return 0
