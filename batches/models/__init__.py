from batches.batches.models import Batch, Bottle, TankLogEntry
from batches.kcl_lots.models import KclLot, KclTreatment
from batches.reagent_lots.models import ReagentLot

__all__ = ["Batch", "Bottle", "KclLot", "KclTreatment", "ReagentLot", "TankLogEntry"]
