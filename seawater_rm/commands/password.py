"""`password`: set a person's password. It lets in an administrator who has forgotten theirs."""

import sys
from argparse import Namespace
from getpass import getpass

from django.core.exceptions import ValidationError

from seawater_rm.commands import CommandError
from seawater_rm.commands.startup import open_account


def _ask_for_password(name: str) -> str:
    """Ask twice at a terminal. From a pipe, read one line."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass(f"New password for {name}: ")
    if getpass("The same again: ") != password:
        raise CommandError("The two passwords differ.")
    return password


def run(options: Namespace) -> int:
    person = open_account(options.username, demo=options.demo)
    from laboratory.people import authenticators
    from laboratory.people.services import set_password

    password = _ask_for_password(str(person))
    try:
        set_password(actor=None, record=person, password=password)
    except ValidationError as error:
        raise CommandError(" ".join(error.messages)) from None
    if options.remove_authenticator and person.has_authenticator:
        authenticators.remove(actor=None, record=person, reason="At the server's console")
    print("The password is set.")
    return 0
