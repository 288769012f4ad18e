import itertools

from laboratory.models import Person, Role, Token
from laboratory.people.services import create_person
from laboratory.people.tokens import create_token
from laboratory.records import writing
from laboratory.records.register import Register
from measurements.models import Instrument, InstrumentCalibration

instruments = Register(
    Instrument, ("kind", "name", "maker", "serial_number", "in_service", "notes", "date_order", "ratio", "time_zone")
)
instrument_calibrations = Register(
    InstrumentCalibration,
    (
        "certificate_number",
        "calibrated_date",
        "valid_until_date",
        "correction",
        "relative_correction",
        "expanded_u",
        "k",
        "linearity_u",
    ),
    "instrument",
)


def create_instrument_token(*, actor: Person, record: Instrument, name: str) -> Token:
    """For the instrument's own account, which is made the first time."""
    with writing.write(actor, Role.ADMINISTRATOR, record):
        if record.account is None:
            names = (f"instrument-{record.pk}" + f"-{count}" * (count > 1) for count in itertools.count(1))
            username = next(each for each in names if not Person.objects.filter(username__iexact=each).exists())
            values = {"username": username, "full_name": record.name, "role": Role.INSTRUMENT}
            with writing.changing(actor, record, "given an account"):
                record.account = create_person(actor=actor, values=values, password="")
        return create_token(actor=actor, person=record.account, name=name)
