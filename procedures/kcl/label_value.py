"""The K₁₅ that a label of Standard Seawater gives."""

from metrology.comparison.assigned import AssignedResult
from metrology.numeric import known
from metrology.ssw.batch import SswBatchResult
from uncertainty.models import Evaluation


def label_k15(characterisation: Evaluation) -> str:
    """K₁₅ rounded once to five decimals, whether calibrations or a comparison gave it."""
    if characterisation.kind == "assigned-value":
        return known(characterisation.result_as(AssignedResult).label_k15)
    return characterisation.result_as(SswBatchResult).label_k15
