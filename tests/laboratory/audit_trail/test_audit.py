import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from batches.kcl_lots.services import kcl_lots
from certificates.approval.issuing import withdraw_certificate
from certificates.models import Certificate, CertificateFile, Withdrawal
from laboratory.audit_trail import audit
from laboratory.models import AuditEvent
from laboratory.records import triggers
from measurements.models import Reading, Rejection, Sample
from measurements.runs.readings import set_rejected
from uncertainty.models import Evaluation


def refused(statement):
    with pytest.raises(IntegrityError, match="is frozen"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)
    return True


def test_an_event_says_who_what_before_after_and_why(lab, signed_in):
    lot = lab.set_up["kcl_lot"]
    kcl_lots.update(
        actor=lab.operator_b, record=lot, values={"lot_number": "2"}, lock_version=1, reason="Misread <b>label</b>"
    )
    event = audit.history(lot).first()
    assert (event.username, event.action, event.before, event.after) == (
        "operator-b",
        "changed",
        {"lot_number": "1"},
        {"lot_number": "2"},
    )
    assert "Misread &lt;b&gt;label" in signed_in(lab.viewer).get(f"/history/batches.kcllot/{lot.pk}/").text


def test_a_refused_write_leaves_no_event(lab):
    count = AuditEvent.objects.count()
    with pytest.raises(ValidationError):
        kcl_lots.create(actor=lab.operator_a, values={"maker": "MAKER", "lot_number": "1"})
    assert AuditEvent.objects.count() == count


def test_no_event_holds_a_password_hash(lab):
    assert lab.admin.password not in str(list(AuditEvent.objects.values()))


def test_the_database_refuses_to_change_what_is_frozen(certified):
    lab = certified
    withdraw_certificate(actor=lab.approver, record=lab.certificate, reason="A test")
    set_rejected(
        actor=lab.operator_a, record=Sample.objects.filter(kind="bottle").first(), rejected=True, reason="Cracked"
    )
    changes = {
        AuditEvent: "reason = 'x'",
        Reading: "value = '1'",
        Sample: "name = 'x'",
        Rejection: "reason = 'x'",
        Evaluation: "result_text = '{}'",
        Certificate: "status = 'issued'",
        CertificateFile: "sha256 = 'x'",
        Withdrawal: "reason = 'x'",
    }
    connection.check_constraints()  # PostgreSQL truncates nothing while checks are pending
    for model, change in changes.items():
        table = model._meta.db_table
        assert refused(f"UPDATE {table} SET {change}")
        assert refused(f"DELETE FROM {table}")
        assert refused(
            f"REPLACE INTO {table} SELECT * FROM {table}"
            if connection.vendor == "sqlite"
            else f"TRUNCATE {table} CASCADE"
        )


def test_a_restart_replaces_the_triggers_on_postgresql_only_if_they_differ(lab):
    connection.check_constraints()
    with CaptureQueriesContext(connection) as queries:
        triggers.install()
    assert any("DROP TRIGGER" in query["sql"] for query in queries) == (connection.vendor == "sqlite")
    triggers.drop()
    triggers.install()
    assert refused("DELETE FROM laboratory_auditevent")


def test_a_change_of_standing_cannot_carry_another_change_with_it(certified):
    assert refused("UPDATE certificates_certificate SET status = 'withdrawn', number = 'X'")
    assert refused("UPDATE certificates_certificate SET status = 'draft'")


@pytest.mark.parametrize(
    "tampering", ["UPDATE laboratory_auditevent SET actor_name = 'X'", "DELETE FROM laboratory_auditevent"]
)
def test_the_chain_shows_tampering_done_without_the_triggers(certified, signed_in, tampering):
    lab = certified
    assert audit.first_broken_event() is None
    triggers.drop()
    with connection.cursor() as cursor:
        cursor.execute(f"{tampering} WHERE sequence = 4")
    assert "breaks at event 4" in signed_in(lab.viewer).post("/audit-trail/check/", follow=True).text


def test_the_chain_needs_its_key(lab, settings, api):
    settings.AUDIT_KEY = "another key"
    assert api(lab.viewer).get("/api/v1/audit-events/chain/").json() == {"first_broken_event": 1}
