"""`token`: make an API token for a person, and print it."""

from argparse import Namespace

from seawater_rm.commands import CommandError
from seawater_rm.commands.startup import open_account


def run(options: Namespace) -> int:
    person = open_account(options.username, demo=options.demo)
    from laboratory.people.tokens import create_token
    from laboratory.records.errors import Conflict

    try:
        token = create_token(actor=None, person=person, name="Made on the command line")
    except Conflict as error:
        raise CommandError(str(error)) from None
    print(token.secret)
    return 0
