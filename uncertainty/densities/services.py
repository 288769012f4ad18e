from laboratory.records.register import Register
from uncertainty.models import Density

densities = Register(Density, ("measured_date", "temperature_c", "value", "u", "method"), "batch")
