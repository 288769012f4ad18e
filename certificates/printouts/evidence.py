"""The evidence ZIP: all that an assessor needs to recompute a batch's certified values without this site."""

import hashlib
import io
import json
import zipfile
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import Any

from django.db.models import Q
from django.utils.text import get_valid_filename

from certificates.models import Certificate, Printout
from certificates.printouts.report import make_report
from certificates.trace.basis import Basis, issued_certificates
from laboratory import software
from laboratory.audit_trail import audit
from laboratory.models import AuditEvent, Record
from laboratory.records import files
from laboratory.toolkit.numbers import plain
from laboratory.toolkit.tables import as_csv
from measurements.models import Rejection, Run
from metrology import tolerance
from uncertainty.models import Evaluation

_README = """Evidence for batch {code}

manifest.json      The SHA-256 of each file, and which documents give each certificate's values.
SHA256SUMS         The same hashes, for: sha256sum --check SHA256SUMS
report.pdf         The certification report.
certificates/      Each issued version: its PDF, its text as JSON, and the certificate of the key that signed it.
documents/         The input of each evaluation, exactly as it was frozen.
results/           What each gave, under the same name.
runs/              Each run's readings, corrected ones too, and the marks of rejection.
raw/               Instrument files and logged series, byte for byte.
audit-events.json  Who did what to these records, when and why.

The report says which time its records are of. The certificates, documents and results never change. The runs' files
and the audit events go up to {made_at}. They and the manifest name records as they were named then.

To check the hashes and compute every result again, install seawater-rm {version} and run

    seawater-rm recompute THIS-FILE.zip

It needs no database, and its exit status is 0 only if all agrees. Another Python or another numerical library rounds
differently in the last digits, so the results need not be identical.
{tolerance}
It says where a result was computed by another version of its method. Such a result may differ by more.

This ZIP was made with {software}.
manifest.json gives the versions that computed each result, where they were recorded.

To see one result, run: seawater-rm evaluate documents/NAME.json

A document holds the results of its sources, which manifest.json names, so the chain can be followed from the readings
upwards. The certified values are under "quantities" in the result of each certificate's budget.
"""


def _as_json(value: Any) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False).encode()


def _name(evaluation: Evaluation) -> str:
    return f"{evaluation.pk:06d}-{evaluation.kind}.json"


def _stem(certificate: Certificate) -> str:
    return f"certificates/{certificate.number}-v{certificate.version}"


def _run_files(run: Run, basis: Basis) -> Iterator[tuple[str, bytes]]:
    headings = (
        "id sample quantity replicate value unit supersedes reason recorded_by recorded_at upload first_line last_line"
    )
    rows = (
        [
            *(each.pk, each.sample, each.quantity, each.replicate, None if each.value is None else plain(each.value)),
            *(each.unit, each.supersedes_id, each.reason, each.recorded_by.username, each.recorded_at.isoformat()),
            *(each.acceptance and each.acceptance.upload_id, each.first_line, each.last_line),
        ]
        for each in basis.readings(run)
    )
    yield f"runs/{run.pk}-readings.csv", as_csv([headings.split(), *rows])
    marks = [
        [each.sample, each.reading_id, each.rejected, each.reason, each.marked_by.username, each.marked_at.isoformat()]
        for each in Rejection.objects.filter(sample__run=run, marked_at__lte=basis.until)
    ]
    if marks:
        headings = "sample reading rejected reason marked_by marked_at"
        yield f"runs/{run.pk}-rejections.csv", as_csv([headings.split(), *marks])


def _events(printout: Printout, basis: Basis) -> list[dict[str, Any]]:
    """Customers' names are no part of the evidence, so shipments, notices and complaints stay out."""
    records: list[Record] = [printout.batch, *issued_certificates(printout), *basis.runs, *basis.uploads()]
    records += [each for run in basis.runs for each in (*run.used_records(), *run.instruments().values())]
    records += filter(None, (each.parent for each in basis.evaluations))
    ids: dict[str, set[int]] = {}
    for record in records:
        ids.setdefault(record._meta.label_lower, set()).add(record.pk)
    about = Q()
    for kind, found in ids.items():
        about |= Q(record_type=kind, record_id__in=found) | Q(parent_type=kind, parent_id__in=found)
    events = AuditEvent.objects.filter(about, occurred_at__lte=basis.until).order_by("sequence")
    private = ("certificates.notification", "certificates.incident", "certificates.bottlereturn")
    return [audit.as_data(event) for event in events.exclude(record_type__in=private)]


def _contents(printout: Printout, basis: Basis, tell: Callable[[str], None]) -> Iterator[tuple[str, bytes]]:
    readme = _README.format(
        code=printout.batch.code,
        made_at=printout.requested_at.isoformat(timespec="seconds"),
        version=version("seawater-rm"),
        tolerance=tolerance.STATED,
        software=software.described(software.versions()),
    )
    yield "README.txt", readme.encode()
    yield "report.pdf", make_report(printout, tell)
    tell("Gathering the files.")
    for certificate in issued_certificates(printout):
        yield f"{_stem(certificate)}.pdf", files.read(certificate.file.sha256)
        yield f"{_stem(certificate)}.json", _as_json(certificate.content)
        if certificate.signing_key:
            yield f"{_stem(certificate)}-key.pem", certificate.signing_key.chain.encode()
    for evaluation in basis.evaluations:
        yield f"documents/{_name(evaluation)}", evaluation.document_text.encode()
        yield f"results/{_name(evaluation)}", evaluation.result_text.encode()
    for run in basis.runs:
        yield from _run_files(run, basis)
    for upload in basis.uploads():
        yield f"raw/{get_valid_filename(f'upload-{upload.pk}-{upload.name[-80:]}')}", files.read(upload.sha256)
    for series in basis.series():
        yield f"raw/series-{series.pk}.json", series.points_text.encode()
    yield "audit-events.json", _as_json(_events(printout, basis))


def _manifest(printout: Printout, basis: Basis, hashes: dict[str, str]) -> dict[str, Any]:
    return {
        "format": "seawater-rm-evidence-1",
        "batch": printout.batch.code,
        "made_at": printout.requested_at.isoformat(),
        "product_version": version("seawater-rm"),
        "software": software.versions(),
        "certificates": [
            {"pdf": f"{_stem(each)}.pdf", "text": f"{_stem(each)}.json", "status": each.status}
            | {key: found and _name(found) for key, found in (("values", each.evaluation), ("budget", each.budget))}
            for each in issued_certificates(printout)
        ],
        "evaluations": {
            _name(each): {
                "of": str(each.parent or ""),
                "run": each.run_id,
                "method_version": each.method_version,
                "software": each.software,
                "sources": [_name(source) for source in each.sources()],
            }
            for each in basis.evaluations
        },
        "sha256": hashes,
    }


def make_evidence(printout: Printout, tell: Callable[[str], None]) -> bytes:
    basis, file, hashes = Basis.of_evidence(printout), io.BytesIO(), {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:

        def add(name: str, content: bytes) -> None:
            archive.writestr(name, content)
            hashes[name] = hashlib.sha256(content).hexdigest()

        for name, content in _contents(printout, basis, tell):
            add(name, content)
        add("manifest.json", _as_json(_manifest(printout, basis, hashes)))
        add("SHA256SUMS", "".join(f"{digest}  {name}\n" for name, digest in hashes.items()).encode())
    return file.getvalue()
