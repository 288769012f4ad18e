"""The procedure of a defined material, put together from its parts."""

from itertools import zip_longest
from typing import Any

from batches.materials.definitions import BY_QUANTITY
from procedures.by_quantity.characterisation import JoinedCharacterisation
from procedures.by_quantity.guide import JoinedGuide
from uncertainty.evaluations.displays import ResultDisplay
from uncertainty.models import Evaluation
from uncertainty.procedures.registry import Procedure


def _context(evaluation: Evaluation) -> dict[str, Any]:
    """A document that was handed in has no sources."""
    return {"values_with_sources": list(zip_longest(evaluation.result["values"], evaluation.sources()))}


PROCEDURE = Procedure(
    key=BY_QUANTITY,
    whole_batch=JoinedCharacterisation(),
    guide=JoinedGuide(),
    displays={"batch-values": ResultDisplay(templates="procedures/by_quantity/batch_values", context=_context)},
)
