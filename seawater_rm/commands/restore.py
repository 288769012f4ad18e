"""`restore`: put a backup into an empty laboratory, and verify it."""

from argparse import Namespace
from pathlib import Path

from seawater_rm.commands.startup import start_django, upkeep_errors
from seawater_rm.commands.verify import verify_and_print


def run(options: Namespace) -> int:
    start_django()
    from seawater_rm.upkeep.restoring import restore

    with upkeep_errors():
        manifest = restore(Path(options.file))
    print(f"Restored the backup of {manifest['made_at']}.")
    return verify_and_print()
