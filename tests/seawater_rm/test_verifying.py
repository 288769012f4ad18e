"""What `verify` finds when somebody has dropped the triggers and been at the tables."""

import shutil

import pytest
from django.db import connection

from certificates.models import Certificate, CertificateFile
from laboratory.audit_trail import head
from laboratory.models import AuditEvent, Person
from laboratory.people.tokens import create_token
from laboratory.records import triggers
from measurements.models import Reading, Sample
from metrology import json_text
from seawater_rm.upkeep.verifying import faults
from uncertainty.models import Evaluation


@pytest.fixture
def lab(certified, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    head.advance()
    assert faults() == []
    connection.check_constraints()
    triggers.drop()
    return certified


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)


def a_reading():
    return Reading.objects.filter(quantity="flask_full_g").last()


def copy_a_reading():
    reading = a_reading()
    reading.pk = None
    reading.save()


def forge_a_result_and_its_hash():
    evaluation = Evaluation.objects.filter(kind="ssw-batch").first()
    text = evaluation.result_text.replace("0.9998", "0.9997")
    Evaluation.objects.filter(pk=evaluation.pk).update(result_text=text, result_sha256=json_text.sha256(text))


TAMPERING = {
    "one of readings": lambda: Reading.objects.filter(pk=a_reading().pk).update(value="450"),
    "was altered or removed since": lambda: sql("DELETE FROM measurements_reading WHERE id = %s", a_reading().pk),
    "readings ": lambda: sql("UPDATE measurements_reading SET value = 'x' WHERE id = %s", a_reading().pk),
    "is in no audit event": copy_a_reading,
    "one of samples": lambda: Sample.objects.filter(name="S1").update(name="S9"),
    "its result was altered": lambda: Evaluation.objects.filter(kind="ssw-batch").update(result_text="{}"),
    "its result was altered or removed": lambda: Evaluation.objects.filter(kind="ssw-batch").update(result_text=""),
    "its result_sha256 is not": forge_a_result_and_its_hash,
    "its fingerprint_of_the_text is not": lambda: Certificate.objects.update(content={"values": []}),
    "PDF of Certificate RM-0001 was removed": lambda: sql("DELETE FROM certificates_certificatefile"),
    "its role is not": lambda: Person.objects.filter(role="viewer").update(role="approver"),
    "Audit event 9 was altered": lambda: AuditEvent.objects.filter(sequence=9).update(actor_name="Another"),
    "Audit event 9 was altered or removed": lambda: sql("DELETE FROM laboratory_auditevent WHERE sequence = 9"),
    "was altered or removed, or": lambda: AuditEvent.objects.exclude(seals={}).update(seals={}),
}


@pytest.mark.parametrize("finding", TAMPERING)
def test_it_finds(lab, finding):
    TAMPERING[finding]()
    assert any(finding in each for each in faults())


def test_it_finds_an_altered_and_a_removed_file(lab, settings, tmp_path):
    settings.FILE_DIR = shutil.copytree(settings.FILE_DIR, tmp_path / "files")
    path = next(settings.FILE_DIR.glob(f"*/{CertificateFile.objects.get().sha256}"))
    for tamper in (lambda: path.write_bytes(b"%PDF"), path.unlink):
        tamper()
        assert ["is missing or was altered" in each for each in faults()] == [True]


def test_a_chain_that_was_cut_short_still_shows_after_more_work(lab):
    sql("DELETE FROM laboratory_auditevent WHERE sequence = %s", head.newest().sequence)
    for name in ("one", "two"):
        create_token(actor=None, person=lab.viewer, name=name)
        head.advance()
        assert ["its newest were removed" in each for each in faults()] == [True]
