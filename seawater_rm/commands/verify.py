from argparse import Namespace
from pathlib import Path
from typing import Any

from seawater_rm.commands import CommandError
from seawater_rm.commands.startup import start_django, upkeep_errors


def report(backup_head: Any = None) -> int:
    from laboratory.audit_trail import head
    from seawater_rm.upkeep.verifying import faults

    found, newest = faults(backup_head and head.Head(*backup_head)), head.newest()
    print(
        "\n".join(found) or f"All is whole: the records, files and results, up to audit event {newest and newest[0]}."
    )
    if head.kept() is None:
        print("The data folder has no audit-head, so the loss of the newest events would not show.")
    return int(bool(found))


def run(options: Namespace) -> int:
    start_django(demo=options.demo)
    from django.conf import settings

    from laboratory.audit_trail import head
    from seawater_rm.upkeep import backups, database

    if database.is_empty() and not head.kept():
        raise CommandError(f"There is no laboratory in {settings.DATA_DIR}.")
    if not database.is_current():
        raise CommandError("The database is that of an earlier version. Start `seawater-rm serve` once, to upgrade it.")
    with upkeep_errors():
        return report(options.against and backups.manifest_of(Path(options.against))["audit_head"])
