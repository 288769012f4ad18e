import signal
import sys
from argparse import Namespace
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import reverse
from waitress import create_server

from laboratory.profile.addresses import is_loopback, site_url
from seawater_rm.commands import CommandError, say
from seawater_rm.commands.startup import back_up_before_migrating, has_tables, start_django

_LARGEST_REQUEST = 500_000_000  # ten files at their limit; the server stores a request whole before it can answer


def run(options: Namespace) -> int:
    if options.demo and not is_loopback(options.host):
        raise CommandError("The demo's passwords are public, so it is served on loopback only. Leave out --host.")
    start_django(demo=options.demo)
    from certificates.matters.watching import after_upgrade
    from certificates.signing.services import first_private_key
    from laboratory.audit_trail import head
    from laboratory.background import jobs
    from laboratory.people.services import setup_code
    from seawater_rm import celery
    from seawater_rm.demo import seed
    from seawater_rm.upkeep import database

    _check_folder(options)
    server = _listen(options.host, options.port)  # first, so that a port in use is found before any slow step
    settings.LOCAL_URL = _local_address(options.host, server)
    first_private_key()
    back_up_before_migrating()
    database.migrate()
    head.advance()
    if options.demo:
        seed.create_unless_present()
    after_upgrade()
    if not settings.BROKER_URL:
        celery.start_embedded_worker()
        celery.warm_up()
        jobs.sweep(everything=True)  # the queue was in the memory of the last process
    celery.start_sweeping("server" if settings.BROKER_URL else "server and worker")

    address = site_url()
    say(f"seawater-rm is at {address}/ with its data in {settings.DATA_DIR}")
    if options.demo:
        say(f"Sign in as {', '.join(settings.DEMO_USERNAMES)}; the password is {settings.DEMO_PASSWORD}")
    elif code := setup_code():
        say(f"Create the administrator at this link, which works once:\n{address}{reverse('setup', args=[code])}")
    say("Press Ctrl+C to stop.")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # waitress then finishes the requests that it has
    server.run()
    return 0


def _check_folder(options: Namespace) -> None:
    from laboratory.models import Laboratory, Person

    if not has_tables():
        return
    is_example = Laboratory.objects.filter(is_example=True).exists()
    if options.demo and not is_example and Person.objects.exists():
        raise CommandError(
            f"The database of {settings.DATA_DIR} holds real records, so the demo will not use it. "
            "Give the demo a folder of its own."
        )
    if is_example and not is_loopback(options.host):
        raise CommandError(
            f"{settings.DATA_DIR} holds the demo, whose passwords are public, so it is served on loopback only."
        )


def _listen(host: str, port: int) -> Any:
    if not settings.PUBLIC_URL:
        # With no name given, a server on the network is reached by whatever name its users know it by.
        settings.ALLOWED_HOSTS.append(host if is_loopback(host) else "*")
    scheme = "https" if settings.PUBLIC_URL.startswith("https") else "http"
    try:
        return create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=8,
            url_scheme=scheme,
            max_request_body_size=_LARGEST_REQUEST,
            ident="seawater-rm",
            **{"trusted_proxy": settings.PROXY, "trusted_proxy_headers": "x-forwarded-for"} if settings.PROXY else {},
        )
    except (OSError, ValueError) as error:
        raise CommandError(
            f"Cannot listen on {host}, port {port}: {error}. Choose another with --port or --host."
        ) from None


def _local_address(host: str, server: Any) -> str:
    port = server.effective_port if hasattr(server, "effective_port") else server.effective_listen[0][1]
    name = {"0.0.0.0": "localhost", "::": "localhost"}.get(host, f"[{host}]" if ":" in host else host)
    return f"http://{name}:{port}"
