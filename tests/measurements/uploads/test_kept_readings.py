"""An accepted upload keeps its readings, whatever a later version's reader finds. The samples are constructed."""

from unittest import mock

import pytest

from laboratory.records import files
from measurements.uploads import parsing, summary
from measurements.uploads.kept_readings import store_readings, stored_readings
from readers.files import read
from seawater_rm.upkeep.verifying import faults
from tests.support.files import SAMPLES
from tests.support.uploads import accept, upload


@pytest.mark.parametrize("name", SAMPLES)
def test_stored_readings_come_back_as_they_were_read(name):
    parsed = read(SAMPLES[name][0].encode())
    stored = stored_readings(store_readings(parsed))
    assert (stored.readings, stored.warning_codes) == (parsed.readings, parsed.warning_codes)
    assert stored.as_data() == parsed.as_data()


def test_a_later_reader_changes_nothing_and_the_page_says_what_it_finds(lab, api, signed_in):
    made = upload(lab, "Sample,2Rt\nS1,1.97036\nS2,1.97636\n")
    acceptance = accept(lab, made, lab.start())
    address = f"/api/v1/uploads/{made.pk}/readings/"
    accepted = api(lab.viewer).get(address).json()

    later = read(b"Sample,2Rt\nS1,1.97036\nS2,1.5\n")
    with mock.patch.object(parsing, "read", return_value=later), mock.patch.object(summary, "_VERSION", "99"):
        assert api(lab.viewer).get(address).json() == accepted
        page = signed_in(lab.viewer).get(made.get_absolute_url()).text
        assert "other values or units in line 3." in page and "Values on a sheet come from line 3," in page
        assert [item["text"] for item in accept(lab, made, lab.start()).placed] == ["1.97036", "1.97636"]

    assert faults() == []
    files._path(acceptance.readings_sha256).unlink()
    assert "is missing or was altered" in faults()[0]
