"""A value from the replicates of several laboratories: the `interlaboratory` kind of document."""

from metrology.interlaboratory.document import InterlaboratoryDocument
from metrology.interlaboratory.evaluation import METHOD_VERSION, evaluate
from metrology.interlaboratory.result import InterlaboratoryResult

__all__ = ["METHOD_VERSION", "InterlaboratoryDocument", "InterlaboratoryResult", "evaluate"]
