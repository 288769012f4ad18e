"""`worker`: run the jobs that a server sends through Redis."""

import time
from argparse import Namespace

from django.conf import settings
from django.db import OperationalError, connection

from seawater_rm.commands import CommandError, say
from seawater_rm.commands.startup import start_django


def _reason_to_wait() -> str | None:
    from seawater_rm.upkeep import database

    try:
        if database.is_current():
            return None
    except OperationalError as error:
        connection.close()
        return f"Waiting for the database: {error}"
    return "Waiting for `seawater-rm serve` to migrate the database."


def _wait_for_the_database() -> None:
    reason = _reason_to_wait()
    if reason:
        say(reason)
        while _reason_to_wait():
            time.sleep(1)


def run(options: Namespace) -> int:
    start_django(demo=options.demo, connect=False)
    if not settings.BROKER_URL:
        raise CommandError("Set SEAWATER_RM_BROKER_URL to your Redis. Without a broker, `serve` runs a worker itself.")
    from seawater_rm.celery import app, start_sweeping, warm_up

    _wait_for_the_database()
    start_sweeping("worker")
    warm_up()
    worker = app.Worker(
        pool_cls="threads",
        concurrency=options.concurrency,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
    )
    say("The worker is starting.")
    worker.start()
    if worker.exitcode is None:
        return 0
    return int(worker.exitcode)
