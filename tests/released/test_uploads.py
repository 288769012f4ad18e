"""Uploads that the first release read and accepted, opened by this one.

`uploads-6e84ab7.json` holds what that release stored for some constructed files, without the plots, and the readings
that its API gave for them.
"""

import base64
import json
from pathlib import Path

import pytest
from django.utils import timezone

from laboratory.background import jobs
from laboratory.records.errors import Conflict
from measurements.models import Acceptance, Upload
from measurements.sheets.stored import current_cells
from measurements.uploads.services import post_upload, read_again
from tests.support.uploads import accept

STORED = json.loads((Path(__file__).parent / "uploads-6e84ab7.json").read_text("utf-8"))
NOTICE = "reader would find other values"


def restore(lab, name):
    stored = STORED[name]
    content = stored["text"].encode() if "text" in stored else base64.b64decode(stored["base64"])
    upload, _ = post_upload(actor=lab.operator_a, content=content, name=name)
    status = "accepted" if "acceptance" in stored else "read"
    Upload.objects.filter(pk=upload.pk).update(status=status, format=stored["format"], summary=stored["summary"])
    if "acceptance" in stored:
        who = {"accepted_by": lab.operator_a, "accepted_at": timezone.now()}
        Acceptance.objects.create(upload=upload, run=lab.start(), **stored["acceptance"], **who)
    return Upload.objects.get(pk=upload.pk)


def test_an_accepted_upload_keeps_its_readings_and_its_page_says_what_todays_reader_finds(lab, api, signed_in):
    program, browser = api(lab.viewer), signed_in(lab.viewer)
    differences = {
        "a standard at both ends": "other labels, quantities, times or samples in line 4.",
        "a counter among the values": "It finds no quantity “Index”.",
        "a hidden sheet": "It reads the sheet “New”, and not “Old”.",
        "posted readings": "",
        "a plain table": "",
    }
    for name, difference in differences.items():
        upload = restore(lab, name)
        given = program.get(f"/api/v1/uploads/{upload.pk}/readings/").json()
        assert given == STORED[name]["readings"] | {"coded_warnings": []}
        page = browser.get(upload.get_absolute_url()).text
        assert difference in page and (NOTICE in page) == bool(difference), name
        assert ("may be affected" in page) == (name == "a hidden sheet")

    hidden = Upload.objects.get(name="a hidden sheet")
    lines = browser.get(f"/uploads/{hidden.pk}/lines/?column=A").text
    assert "A\t1.97001" in lines and "A: 0.985005" in lines


def test_it_goes_on_another_sheet_with_the_groups_that_it_had(lab):
    run = lab.start()
    accept(lab, restore(lab, "a standard at both ends"), run, {1: "solutions.0"})
    cells = current_cells(run)
    assert [cells[f"solutions.0.readings_2rt.{place}"] for place in (0, 1)] == ["1.99962", "1.99966"]


def test_an_upload_that_only_waited_must_be_read_again_if_todays_reader_finds_other_samples(lab, signed_in):
    upload, run = restore(lab, "never accepted"), lab.start()
    assert NOTICE in signed_in(lab.operator_a).get(upload.get_absolute_url()).text
    with pytest.raises(Conflict, match="Read it again"):
        accept(lab, upload, run, {1: "solutions.0"})
    read_again(actor=lab.operator_a, record=upload, answers={})
    jobs.run_waiting()
    upload.refresh_from_db()
    assert len(accept(lab, upload, run, {1: "solutions.0"}).placed) == 1
