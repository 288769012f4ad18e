"""`backup`: copy the whole laboratory into one file."""

from argparse import Namespace
from pathlib import Path

from seawater_rm.commands.startup import start_django, upkeep_errors


def run(options: Namespace) -> int:
    start_django(demo=options.demo)
    from seawater_rm.upkeep.backups import back_up

    with upkeep_errors():
        manifest = back_up(Path(options.file))
    last_event, _ = manifest["audit_head"]
    file_count = sum(name.startswith("files/") for name in manifest["sha256"])
    print(f"Backed up to {options.file}: the records up to audit event {last_event}, and {file_count} files.")
    print("It holds the laboratory's keys, so keep it as safe as the server.")
    return 0
