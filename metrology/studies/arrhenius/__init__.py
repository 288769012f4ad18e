"""A shelf life from change at raised temperatures: the `arrhenius` kind of document."""

from metrology.studies.arrhenius.document import ArrheniusDocument
from metrology.studies.arrhenius.evaluation import METHOD_VERSION, REAL_TIME_CAVEAT, evaluate, rate_bound
from metrology.studies.arrhenius.result import ArrheniusResult

__all__ = ["METHOD_VERSION", "REAL_TIME_CAVEAT", "ArrheniusDocument", "ArrheniusResult", "evaluate", "rate_bound"]
