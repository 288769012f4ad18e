"""The way back in for an administrator who has forgotten their password."""

import sys
from argparse import Namespace
from getpass import getpass

from django.core.exceptions import ValidationError

from seawater_rm.commands import CommandError
from seawater_rm.commands.startup import open_account


def run(options: Namespace) -> int:
    person = open_account(options.username, demo=options.demo)
    from laboratory.people import authenticators
    from laboratory.people.services import set_password

    password = getpass(f"New password for {person}: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
    if sys.stdin.isatty() and password != getpass("The same again: "):
        raise CommandError("The two passwords differ.")
    try:
        set_password(actor=None, record=person, password=password)
    except ValidationError as error:
        raise CommandError(" ".join(error.messages)) from None
    if options.remove_authenticator and person.has_authenticator:
        authenticators.remove(actor=None, record=person, reason="At the server's console")
    print("The password is set.")
    return 0
