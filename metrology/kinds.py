"""The kinds of document, and the one function that evaluates any of them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from metrology import budget
from metrology.comparison import assigned
from metrology.comparison import evaluation as comparison
from metrology.comparison.document import ComparisonDocument
from metrology.documents import DocumentError, Part, Problem, ResultData, parse
from metrology.harned import evaluation as harned
from metrology.harned.document import HarnedDocument
from metrology.results import result_data
from metrology.scale import conversion, salinometer
from metrology.scale.salinometer_document import SalinometerDocument
from metrology.ssw import batch, calibration, effects
from metrology.ssw.document import CalibrationDocument
from metrology.studies import certified, homogeneity, monitoring, stability
from metrology.tris import batch as tris_batch
from metrology.tris import literature, preparation, spectro
from metrology.tris.document import PreparationDocument


class Kind(NamedTuple):
    title: str
    shape: type[Part]
    evaluate: Callable[[Any], Any]
    method_version: str  # raised whenever the same document would give another result


KINDS = {
    "ssw-calibration": Kind(
        "Calibration against KCl", CalibrationDocument, calibration.evaluate, calibration.METHOD_VERSION
    ),
    "ssw-batch": Kind("Seawater batch", batch.BatchDocument, batch.evaluate, batch.METHOD_VERSION),
    "tris-preparation": Kind("Composition", PreparationDocument, preparation.evaluate, preparation.METHOD_VERSION),
    "harned-cell": Kind("Harned cells", HarnedDocument, harned.evaluate, harned.METHOD_VERSION),
    "tris-batch": Kind("TRIS batch", tris_batch.BatchDocument, tris_batch.evaluate, tris_batch.METHOD_VERSION),
    "tris-ph": Kind("Published pH", literature.LiteratureDocument, literature.evaluate, literature.METHOD_VERSION),
    "spectro-ph": Kind("Spectrophotometric pH", spectro.SpectroDocument, spectro.evaluate, spectro.METHOD_VERSION),
    "homogeneity": Kind(
        "Homogeneity", homogeneity.HomogeneityDocument, homogeneity.evaluate, homogeneity.METHOD_VERSION
    ),
    "stability": Kind("Stability", stability.StabilityDocument, stability.evaluate, stability.METHOD_VERSION),
    "certified-value": Kind(
        "Certified-value budget", certified.CertifiedValueDocument, certified.evaluate, certified.METHOD_VERSION
    ),
    "monitoring": Kind("Later checks", monitoring.MonitoringDocument, monitoring.evaluate, monitoring.METHOD_VERSION),
    "calibration-effects": Kind(
        "Calibration effects", effects.EffectsDocument, effects.evaluate, effects.METHOD_VERSION
    ),
    "comparison": Kind("Comparison", ComparisonDocument, comparison.evaluate, comparison.METHOD_VERSION),
    "assigned-value": Kind(
        "Value from a comparison", assigned.AssignedDocument, assigned.evaluate, assigned.METHOD_VERSION
    ),
    "salinity": Kind("Salinity", conversion.SalinityDocument, conversion.evaluate, conversion.METHOD_VERSION),
    "salinometer-run": Kind("Salinometer run", SalinometerDocument, salinometer.evaluate, salinometer.METHOD_VERSION),
    "budget": Kind("Budget", budget.BudgetDocument, budget.evaluate, budget.METHOD_VERSION),
}


def kind_of(document: Any) -> Kind:
    if not isinstance(document, dict):
        raise DocumentError(Problem((), "A document must be a JSON object with a kind."))
    name = document.get("kind")
    if not isinstance(name, str) or name not in KINDS:
        raise DocumentError(Problem(("kind",), f"Must be one of {', '.join(KINDS)}."))
    return KINDS[name]


def _without_numpy(given: Any) -> Any:
    """A NaN in an array is a gap."""
    if isinstance(given, np.ndarray | np.generic):
        return (np.where(np.isnan(given), None, given) if given.ndim and given.dtype.kind == "f" else given).tolist()  # type: ignore[call-overload]
    if isinstance(given, dict):
        return {key: _without_numpy(each) for key, each in given.items()}
    if isinstance(given, list):
        return [each if type(each) is float else _without_numpy(each) for each in given]
    return given


def evaluate(document: Any) -> ResultData:
    """The result of a document of plain data, or numpy's. Raises `DocumentError`, naming each key at fault."""
    kind = kind_of(document)
    result = kind.evaluate(parse(kind.shape, _without_numpy(document)))
    return {"kind": document["kind"], "method_version": kind.method_version, **result_data(result)}


def json_schema(kind: str) -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **KINDS[kind].shape.model_json_schema()}
