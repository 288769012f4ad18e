"""Differences between the bottles of a batch: the `homogeneity` kind of document."""

from metrology.studies.homogeneity.document import DESCRIBES_THE_MEAN, METHODS, HomogeneityDocument, Method
from metrology.studies.homogeneity.evaluation import METHOD_VERSION, evaluate
from metrology.studies.homogeneity.result import HomogeneityResult

__all__ = [
    "DESCRIBES_THE_MEAN",
    "METHODS",
    "METHOD_VERSION",
    "HomogeneityDocument",
    "HomogeneityResult",
    "Method",
    "evaluate",
]
