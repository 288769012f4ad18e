import pytest
from django.core.exceptions import ImproperlyConfigured

from measurements.kinds import RUN_KINDS
from measurements.sheets.vocabulary import IDENTITY, QUANTITIES, SheetQuantity, Vocabulary, add_vocabulary


@pytest.mark.parametrize("kind", RUN_KINDS, ids=lambda kind: kind.model.route)
def test_a_kind_of_run_declares_every_key_that_its_sheet_can_hold(kind):
    vocabulary = kind.sheet.vocabulary
    keys = set(vocabulary.conditions)
    for section in vocabulary.sections.values():
        keys |= section.keys
    assert keys - {*IDENTITY, "rejected"} == set(vocabulary.quantities)


def test_a_key_cannot_be_given_a_second_meaning():
    in_kelvin = Vocabulary(quantities={"temperature_c": SheetQuantity("Temperature", "K")}, sections={})
    with pytest.raises(ImproperlyConfigured, match="temperature_c"):
        add_vocabulary(in_kelvin)
    assert QUANTITIES["temperature_c"].unit == "°C"
