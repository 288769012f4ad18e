"""Entering, correcting and voiding the uncertainties of a direct method."""

from laboratory.records.register import Register
from measurements.method_uncertainties.models import MethodUncertainty

method_uncertainties = Register(
    MethodUncertainty, ("name", "quantity", "kind", "u", "relative_u_percent", "dof"), fixed=("material",)
)
