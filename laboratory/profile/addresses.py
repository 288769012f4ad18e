"""The address at which customers reach this site."""

import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from django.conf import settings


def is_loopback(host: str) -> bool:
    """Whether this name or IP address always means the computer that asks."""
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost" or host.endswith(".localhost")


def site_url() -> str:
    """The site's public address, or its local one if no public address is set."""
    return str(settings.PUBLIC_URL or settings.LOCAL_URL)


def is_reachable() -> bool:
    """Whether a public address is set that other computers could open."""
    host = urlsplit(settings.PUBLIC_URL).hostname
    return bool(host and not is_loopback(host))


def unreachable_warning() -> str | None:
    """A warning for whoever is about to print a QR code that customers could not open; else None."""
    if is_reachable():
        return None
    cause = "is this computer's own" if settings.PUBLIC_URL else "is not set"
    return (
        f"The site's public address {cause}, so the QR code will lead to {site_url()}, which customers cannot open. "
        "An administrator sets it with SEAWATER_RM_PUBLIC_URL."
    )
