"""One evaluation of an evidence ZIP, computed again and compared with its stored result."""

import json
from dataclasses import dataclass

from metrology import json_text, tolerance
from metrology.documents import DocumentError
from metrology.kinds import KINDS, evaluate
from seawater_rm.evidence.archive import Evidence, EvidenceError


@dataclass(frozen=True)
class Recomputation:
    """How a result that was computed again compares with the stored one."""

    name: str
    stored_version: str
    own_version: str | None  # of the method in this product; None if it does not know the kind
    differences: list[tolerance.Difference]
    refusal: str = ""  # why the document could not be evaluated

    @property
    def agrees(self) -> bool:
        return not self.differences and not self.refusal

    @property
    def is_of_another_method(self) -> bool:
        return self.stored_version != self.own_version

    @property
    def is_of_an_earlier_method(self) -> bool:
        return self.own_version is not None and int(self.stored_version) < int(self.own_version)


def recompute(evidence: Evidence, name: str) -> Recomputation:
    """Evaluate the named document again, and compare with its stored result.

    Raises `EvidenceError` if the evaluation's files are not a document and its result.
    """
    document = evidence.read_json(f"documents/{name}")
    stored = evidence.read_json(f"results/{name}")
    kind = stored.get("kind")
    version = stored.get("method_version")
    if not isinstance(kind, str) or kind != document.get("kind"):
        raise EvidenceError(f"results/{name} is not of the same kind as its document.")
    if not (isinstance(version, str) and version.isdecimal() and len(version) < 10):
        raise EvidenceError(f"results/{name} has no method_version.")
    own_version = None
    if kind in KINDS:
        own_version = KINDS[kind].method_version
    try:
        result = evaluate(document)
    except DocumentError as error:
        return Recomputation(name, version, own_version, [], refusal=str(error))
    as_it_would_be_stored = json.loads(json_text.dumps(result))
    return Recomputation(name, version, own_version, tolerance.differences(stored, as_it_would_be_stored))
