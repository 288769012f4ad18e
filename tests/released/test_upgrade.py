"""The laboratory that the first release stored, opened by this one on the day of its backup."""

import json
from pathlib import Path

from tests.support.site import Site

BACKUP = Path(__file__).parents[1] / "backups/3-release-6e84ab7.zip"
_AFTER_THE_UPGRADE = """
import json
from datetime import UTC, datetime
from unittest import mock

from batches.models import Batch
from certificates.matters.watching import after_upgrade
from certificates.models import Matter
from certificates.stock.shippable import why_not_shippable
from laboratory.background import jobs
from laboratory.models import Person
from uncertainty.evaluations.subjects import MONITORING, Subject, records_sha256
from uncertainty.models import Evaluation
from uncertainty.evaluations.replay import keeping
from uncertainty.evaluations.services import evaluate_batch
from uncertainty.evaluations.survey import Survey

mock.patch("django.utils.timezone.now", return_value=datetime(2026, 12, 25, tzinfo=UTC)).start()
newest = {Subject.of(each): each for each in Evaluation.objects.filter(status="done").order_by("pk")}
survey = Survey(keeping(newest.values()))
found = {"documents": len(newest), "other_documents": []}
for subject, evaluation in newest.items():
    standing = survey.of_subject(subject)
    is_monitoring_of_own = subject.topic == MONITORING and subject.batch.is_own
    if standing and not is_monitoring_of_own and records_sha256(standing.document or {}) != evaluation.records_sha256:
        found["other_documents"].append(f"{evaluation.kind} {evaluation.pk}")

certified = Batch.objects.filter(certificates__status="issued")
after_upgrade()
jobs.run_waiting()
for batch in certified:
    evaluate_batch(actor=Person.objects.get(username="operator-a"), batch=batch)
after_upgrade()
jobs.run_waiting()
found["matters"] = list(Matter.objects.values("certificate__batch__code", "cause", "statements"))
found["why_not_shippable"] = [why_not_shippable(batch) for batch in certified]
print(json.dumps(found))
"""


def test_an_upgrade_changes_no_document_and_asks_for_decisions_without_stopping_shipping(tmp_path):
    site = Site(tmp_path, {})
    site.command("restore", str(BACKUP), check=True)
    done = site.command("shell", "-v0", "-c", _AFTER_THE_UPGRADE)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["documents"] > 40 and found["other_documents"] == []
    assert found["why_not_shippable"] == [None, None]
    assert {each["cause"] for each in found["matters"]} == {"corrected-method"}

    # LNE's budget takes half the drift, so its U covered 80 % of the bottles on their last day.
    [buffer] = [each for each in found["matters"] if each["certificate__batch__code"] == "TRIS-LNE"]
    assert len(buffer["statements"]) == 3
    for row in buffer["statements"]:
        assert row["now"]["value"] == row["certified"]["value"]
        assert float(row["now"]["expanded_u"]) > float(row["certified"]["expanded_u"])
    assert site.command("verify").returncode == 0
