"""Adding and correcting KCl lots, and their fusions and dryings."""

from batches.models import KclLot, KclTreatment
from laboratory.records.register import Register

kcl_lots = Register(KclLot, ("maker", "lot_number", "grade", "received_date", "impurities", "impurity_u", "notes"))
kcl_treatments = Register(KclTreatment, ("kind", "treated_date", "temperature_c", "duration_min", "notes"), "kcl_lot")
