"""The declaration of solutions as a kind of run."""

from measurements.runs.run_kind import RunKind
from measurements.solutions.api import SolutionViewSet
from measurements.solutions.filters import SolutionFilter
from measurements.solutions.forms import SolutionForm
from measurements.solutions.models import Solution
from measurements.solutions.sheet import SolutionSheet
from measurements.solutions.tables import SolutionTable

SOLUTIONS = RunKind(
    model=Solution,
    sheet=SolutionSheet,
    form=SolutionForm,
    table=SolutionTable,
    filter=SolutionFilter,
    view_set=SolutionViewSet,
    start_title="Weigh a solution",
    empty_list_text="Weigh the stocks from their salts first, then the buffer and the HCl solutions from the stocks.",
    variants=dict(Solution.Purpose.choices),
)
