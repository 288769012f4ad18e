"""The `seawater-rm` command. Each command's module is imported only when it runs, so `evaluate` needs no Django."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from seawater_rm.commands import CommandError

# Django's other commands (flush, loaddata, createsuperuser, ...) would write round the services.
DJANGO_COMMANDS = (
    "check",
    "migrate",
    "makemigrations",
    "showmigrations",
    "sqlmigrate",
    "spectacular",
    "shell",
    "axes_reset",
)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port number from 0 to 65535")
    return int(text)


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(
        prog="seawater-rm",
        description="Produce and certify seawater reference materials.",
        epilog=f"For maintenance, these Django commands are passed on: {', '.join(DJANGO_COMMANDS)}.",
    )
    commands = whole.add_subparsers(title="commands", dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str, *, demo_help: str = "") -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        if demo_help:
            added.add_argument("--demo", action="store_true", help=demo_help)
        return added

    serve = command("serve", "migrate, then serve the pages and the API", demo_help="serve an example laboratory")
    serve.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=_port, default=8000, help="(default: %(default)s)")
    worker = command("worker", "run a Celery worker, for use with Redis", demo_help="work for the example laboratory")
    worker.add_argument("--concurrency", type=int, default=2, choices=range(1, 33), metavar="N", help="jobs at once")
    command("token", "print a new API token", demo_help="in the example laboratory").add_argument("username")
    password = command("password", "set a person's password", demo_help="in the example laboratory")
    password.add_argument("username")
    password.add_argument("--remove-authenticator", action="store_true", help="for one who has lost theirs too")
    backup = command(
        "backup", "copy everything into one file, while the site runs", demo_help="of the example laboratory"
    )
    restore = command("restore", "put a backup into an empty laboratory")
    for each in (backup, restore):
        each.add_argument("file", metavar="FILE")
    verify = command(
        "verify", "check the audit chain, records, files and results", demo_help="of the example laboratory"
    )
    verify.add_argument("--against", metavar="BACKUP", help="also check that the chain still holds this backup's head")
    validate = command("validate", "recompute the published values, and write a dated report; needs no database")
    written = validate.add_mutually_exclusive_group()
    written.add_argument("--output", metavar="FILE", help="a new PDF file (default: validation-DATE.pdf)")
    written.add_argument("--markdown", action="store_true", help="print the manual's tables, and write no report")
    recompute = command("recompute", "check an evidence ZIP's hashes, and recompute its results; needs no database")
    recompute.add_argument("file", metavar="FILE.zip")
    evaluate = command("evaluate", "evaluate documents; needs no database")
    read = command("read", "read instrument files; needs no database")
    for each in (evaluate, read):
        each.add_argument("--json", action="store_true", help="print one line of JSON for each file")
        each.add_argument("files", nargs="+", metavar="FILE")
    read.add_argument("--date-order", choices=("dmy", "mdy"), help="for dates such as 7/9/2021")
    read.add_argument("--ratio", choices=("rt", "2rt"), help="what a table's column Ratio holds")
    push = command("push", "watch a folder, and post its files; the token is read from SEAWATER_RM_TOKEN")
    push.add_argument("folder", metavar="FOLDER")
    push.add_argument("--url", help="the site's address (default: SEAWATER_RM_PUBLIC_URL)")
    push.add_argument("--pattern", default="*", help="which files, such as *.dat (default: all)")
    push.add_argument("--run", type=int, metavar="N", help="the run whose sheet they should go on")
    push.add_argument(
        "--quiet-for",
        type=float,
        default=30,
        metavar="SECONDS",
        help="how long a file must stay unchanged (default: 30)",
    )
    push.add_argument("--once", action="store_true", help="stop when every file that is there has been posted")
    command("schema", "print the JSON Schema of a kind of document").add_argument("kind")
    whole.add_argument("--version", action="version", version=version("seawater-rm"))
    return whole


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    try:
        if arguments[0] in DJANGO_COMMANDS:
            from seawater_rm.commands.startup import run_django_command

            return run_django_command(arguments)
        options = parser().parse_args(arguments)
        return int(importlib.import_module(f"seawater_rm.commands.{options.command}").run(options))
    except CommandError as error:
        print(f"seawater-rm: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # as after `| head`; Python would fail again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
