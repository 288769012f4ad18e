from batches.models import ReagentLot
from batches.reagent_lots.models import COMMON_FIELDS
from laboratory.records.register import Register

_WHAT_IT_IS = ("salt", "purity_percent", "purity_u_percent", "basis", "contents", "density_kg_m3", "is_purified")
reagent_lots = Register(ReagentLot, ("name", *_WHAT_IT_IS, *COMMON_FIELDS), fixed=("kind",))
