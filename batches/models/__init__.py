from batches.batches.label_values import LabelledValue
from batches.batches.models import Batch, Bottle, TankLogEntry
from batches.kcl_lots.models import KclLot, KclTreatment
from batches.materials.models import DefinedMaterial, DefinedQuantity
from batches.reagent_lots.models import ReagentLot

__all__ = [
    "Batch",
    "Bottle",
    "DefinedMaterial",
    "DefinedQuantity",
    "KclLot",
    "KclTreatment",
    "LabelledValue",
    "ReagentLot",
    "TankLogEntry",
]
