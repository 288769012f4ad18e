"""Adding and correcting reagent lots."""

from batches.models import ReagentLot
from batches.reagent_lots.models import COMMON_FIELDS
from laboratory.records.register import Register

_SUBSTANCE_FIELDS = ("salt", "purity_percent", "purity_u_percent", "basis", "contents", "density_kg_m3", "is_purified")
reagent_lots = Register(ReagentLot, ("name", *_SUBSTANCE_FIELDS, *COMMON_FIELDS), fixed=("kind",))
