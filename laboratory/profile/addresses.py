"""The address at which customers reach this site."""

import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from django.conf import settings


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost" or host.endswith(".localhost")


def site_url() -> str:
    return str(settings.PUBLIC_URL or settings.LOCAL_URL)


def is_reachable() -> bool:
    host = urlsplit(settings.PUBLIC_URL).hostname
    return bool(host and not is_loopback(host))


def unreachable_warning() -> str | None:
    """For whoever is about to print a QR code, which cannot be changed afterwards."""
    if is_reachable():
        return None
    cause = "is this computer's own" if settings.PUBLIC_URL else "is not set"
    return (
        f"The site's public address {cause}, so the QR code will lead to {site_url()}, which customers cannot open. "
        "An administrator sets it with SEAWATER_RM_PUBLIC_URL."
    )
