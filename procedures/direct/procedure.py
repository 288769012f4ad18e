"""The procedure of direct measurement, put together from its parts."""

from batches.materials.choices import DEFAULT_PROCEDURE
from measurements.signals import reference_wanted
from procedures.direct.characterisation import DirectCharacterisation
from procedures.direct.displays import DISPLAYS
from procedures.direct.guide import DirectGuide
from procedures.direct.references import certified_values
from procedures.direct.runs import DirectEvaluator
from uncertainty.procedures.registry import Procedure

PROCEDURE = Procedure(
    key=DEFAULT_PROCEDURE,
    one_quantity=DirectCharacterisation(),
    runs=(DirectEvaluator(),),
    guide=DirectGuide(),
    displays=DISPLAYS,
)

reference_wanted.connect(certified_values)
