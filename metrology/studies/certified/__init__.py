"""The whole budget of a batch's certified values: the `certified-value` kind of document."""

from metrology.studies.certified.document import LONGEST_MONTHS, CertifiedValueDocument
from metrology.studies.certified.evaluation import GOA_ON_U, METHOD_VERSION, evaluate
from metrology.studies.certified.result import CertifiedValueResult

__all__ = ["GOA_ON_U", "LONGEST_MONTHS", "METHOD_VERSION", "CertifiedValueDocument", "CertifiedValueResult", "evaluate"]
