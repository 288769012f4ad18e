"""Change with time, in storage or in transport: the `stability` kind of document."""

from metrology.studies.stability.document import StabilityDocument
from metrology.studies.stability.evaluation import METHOD_VERSION, evaluate
from metrology.studies.stability.result import StabilityResult

__all__ = ["METHOD_VERSION", "StabilityDocument", "StabilityResult", "evaluate"]
