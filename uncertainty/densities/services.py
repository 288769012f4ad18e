"""Adding, correcting and voiding a batch's measured densities."""

from laboratory.records.register import Register
from uncertainty.models import Density

densities = Register(Density, fields=("measured_date", "temperature_c", "value", "u", "method"), parent_field="batch")
