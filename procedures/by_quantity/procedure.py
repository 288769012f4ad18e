"""The procedure of a defined material, put together from its parts."""

from batches.materials.definitions import BY_QUANTITY
from procedures.by_quantity.characterisation import JoinedCharacterisation
from procedures.by_quantity.guide import JoinedGuide
from uncertainty.evaluations.displays import ResultDisplay
from uncertainty.procedures.registry import Procedure

PROCEDURE = Procedure(
    key=BY_QUANTITY,
    whole_batch=JoinedCharacterisation(),
    guide=JoinedGuide(),
    displays={"batch-values": ResultDisplay()},
)
