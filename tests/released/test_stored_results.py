"""The documents that a release stored are still taken, and their results lose no key."""

import json
import zipfile

import pytest

from metrology import json_text
from metrology.kinds import evaluate
from tests.support.site import KEPT_BACKUPS

RELEASED_BACKUPS = [path for path in KEPT_BACKUPS if "release" in path.name]


def stored_evaluations(backup):
    with zipfile.ZipFile(backup) as archive:
        columns, *rows = map(json.loads, archive.read("tables/uncertainty_evaluation.jsonl").splitlines())
    evaluations = [dict(zip(columns, row, strict=True)) for row in rows]
    return [each for each in evaluations if each["status"] == "done"]


def keys_of(result, prefix=""):
    if isinstance(result, dict):
        for key, each in result.items():
            yield f"{prefix}.{key}"
            yield from keys_of(each, f"{prefix}.{key}")
    elif isinstance(result, list) and not prefix.endswith(".flags"):
        for each in result:
            yield from keys_of(each, prefix)


@pytest.mark.parametrize("backup", RELEASED_BACKUPS, ids=lambda path: path.stem)
def test_a_stored_document_keeps_its_hash_and_its_result_keeps_every_key(backup):
    evaluations = stored_evaluations(backup)
    assert len(evaluations) > 50
    for stored in evaluations:
        document = json.loads(stored["document_text"])
        assert json_text.sha256(json_text.dumps(document)) == stored["document_sha256"]
        lost = set(keys_of(json.loads(stored["result_text"]))) - set(keys_of(evaluate(document)))
        assert not lost, stored["kind"]
