"""The procedure of direct measurement, put together from its parts."""

from batches.materials.choices import DEFAULT_PROCEDURE
from procedures.direct.characterisation import DirectCharacterisation
from uncertainty.procedures.registry import Procedure

PROCEDURE = Procedure(key=DEFAULT_PROCEDURE, one_quantity=DirectCharacterisation())
