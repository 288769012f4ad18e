"""What the audit trail says of a token is for its owner and the administrators."""

import csv
import io
import zipfile

import pytest

from certificates.printouts.services import request_file
from laboratory.audit_trail import audit
from laboratory.background import jobs
from laboratory.models import AuditEvent
from laboratory.people.tokens import create_token, revoke_token
from laboratory.records import files


@pytest.fixture
def token(lab):
    made = create_token(actor=lab.operator_a, person=lab.operator_a, name="Zebra laptop")
    revoke_token(actor=lab.admin, record=made, reason="Zebra was stolen")
    return made


def everything_read(browser, token):
    event = AuditEvent.objects.filter(record_type="laboratory.token").first()
    addresses = [
        "/audit-trail/",
        "/audit-trail/?export",
        "/api/v1/audit-events/",
        f"/api/v1/audit-events/{event.sequence}/",
        f"/history/laboratory.token/{token.pk}/",
        f"/history/laboratory.person/{token.person_id}/",
        f"/people/{token.person_id}/",
        f"/tokens/{token.pk}/revoke/",
        "/api/v1/tokens/",
    ]
    answers = {address: browser.get(address, follow=True) for address in addresses}
    assert {answer.status_code for answer in answers.values()} <= {200, 403}
    return {address: answer.content.decode() for address, answer in answers.items()}


@pytest.mark.parametrize("reader", ["viewer", "operator_b", "approver"])
def test_nobody_else_reads_a_tokens_name_prefix_or_reason(lab, token, signed_in, reader):
    read = everything_read(signed_in(getattr(lab, reader)), token)
    assert [address for address, text in read.items() if "Zebra" in text or token.prefix in text] == []
    assert "A token of Operator A" in read["/audit-trail/"]


@pytest.mark.parametrize("reader", ["operator_a", "admin"])
def test_the_owner_and_administrators_read_and_find_them(lab, token, signed_in, reader):
    browser = signed_in(getattr(lab, reader))
    read = everything_read(browser, token)
    assert [address for address, text in read.items() if "Zebra" not in text] == []
    assert token.prefix in read["/audit-trail/?export"] and token.prefix in read["/api/v1/audit-events/"]
    assert browser.get("/api/v1/audit-events/?q=zebra").json()["count"] == 2


def test_neither_a_search_nor_an_order_gives_a_name_away(lab, token, signed_in):
    browser = signed_in(lab.viewer)
    for word in ("zebra", "stolen", token.prefix):
        assert browser.get(f"/api/v1/audit-events/?q={word}").json()["count"] == 0
        assert len(browser.get(f"/audit-trail/?q={word}&export").content.splitlines()) == 1
    assert browser.get("/api/v1/audit-events/?q=token+revoked").json()["count"] == 1

    # Sorted by their names, the viewer's own token would stand between these two.
    create_token(actor=lab.operator_a, person=lab.operator_a, name="Aardvark")
    create_token(actor=lab.viewer, person=lab.viewer, name="Mine")
    exported = browser.get("/audit-trail/?record_type=laboratory.token&sort=record_label&export").content
    labels = [row["Record"] for row in csv.DictReader(io.StringIO(exported.decode("utf-8-sig")))]
    assert labels == ["A token of Operator A"] * 3 + ["Token “Mine” of Viewer"]


def test_a_withheld_event_keeps_its_place_in_the_chain(lab, token, signed_in):
    browser = signed_in(lab.viewer)
    events = browser.get("/api/v1/audit-events/?page_size=1000").json()["results"]
    assert [event["is_withheld"] for event in events] == [True, True] + [False] * (AuditEvent.objects.count() - 2)
    assert [event["previous_hash"] for event in events] == [event["hash"] for event in events[1:]] + [""]
    assert browser.get("/api/v1/audit-events/chain/").json() == {"first_broken_event": None}
    assert audit.history(token).last().after["prefix"] == token.prefix


def test_the_evidence_holds_no_event_of_a_token(lab, token):
    lab.certify()
    printout = request_file(actor=lab.operator_a, batch=lab.batch, kind="evidence")
    jobs.run_waiting()
    printout.refresh_from_db()
    with zipfile.ZipFile(io.BytesIO(files.read(printout.sha256))) as evidence:
        content = b"".join(evidence.read(name) for name in evidence.namelist())
    assert b"batches.batch" in content
    assert not any(word.encode() in content for word in ("laboratory.token", "Zebra", token.prefix))
