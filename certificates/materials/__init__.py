"""What each material has of its own on the way to a certificate. Everything else about that way is shared."""

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.materials.built_in.tris_buffer import TRIS_BUFFER
from batches.models import Batch
from certificates.materials.base import Rules
from certificates.materials.compared import ComparedRules
from certificates.materials.ssw import SeawaterRules
from certificates.materials.tris import BufferRules
from uncertainty.comparisons.models.outcomes import adoptions_of

_RULES: dict[str, Rules] = {STANDARD_SEAWATER.key: SeawaterRules(), TRIS_BUFFER.key: BufferRules()}


def rules_of(batch: Batch) -> Rules:
    return ComparedRules(_RULES[batch.material]) if adoptions_of(batch) else _RULES[batch.material]
