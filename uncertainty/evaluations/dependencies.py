"""Which records' evaluations are based on which. It is stated here once, and read in both directions.

Between runs, the models say it themselves: `Run.relies_on`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

from django.db.models import Model

from batches.models import Batch
from measurements.models import Run
from uncertainty.models import Adoption, BudgetPart, Comparison, Study

Evaluated: TypeAlias = Run | Batch | Study | Comparison
S = TypeVar("S", bound=Evaluated)


@dataclass(frozen=True, kw_only=True)
class Dependency(Generic[S]):
    """The results of a `source` go into the documents of a `user`. Each row of `link` joins one of each."""

    user: type[Evaluated]
    source: type[S]
    link: type[Model]
    to_user: str  # the path from the link to each of the two
    to_source: str
    only: Mapping[str, Any] = field(default_factory=dict)  # the links that count

    def _linked(self, model: Any, path: str, **condition: Any) -> list[Any]:
        ids = self.link._base_manager.filter(**self.only, **condition).values(path)
        return list(model.objects.filter(pk__in=ids).order_by("pk"))

    def sources_of(self, user: Evaluated) -> list[S]:
        return self._linked(self.source, self.to_source, **{self.to_user: user.pk})

    def users_of(self, sources: Iterable[Evaluated]) -> list[Evaluated]:
        ids = [source.pk for source in sources if isinstance(source, self.source)]
        if not ids:
            return []
        return self._linked(self.user, self.to_user, **{f"{self.to_source}__in": ids})


_NOT_VOID = {"void_reason": ""}

BATCH_ON_RUNS = Dependency(user=Batch, source=Run, link=Run.batches.through, to_user="batch", to_source="run")
BATCH_ON_COMPARISONS = Dependency(
    user=Batch, source=Comparison, link=Adoption, to_user="batch", to_source="comparison", only=_NOT_VOID
)
BUDGET_ON_STUDIES = Dependency(
    user=Batch, source=Study, link=BudgetPart, to_user="batch", to_source="study", only=_NOT_VOID
)
# A study reads its batches' runs and checks, and their values.
STUDY_ON_BATCHES = Dependency(
    user=Study,
    source=Batch,
    link=Study.batches.through,
    to_user="study",
    to_source="batch",
    only={"study__void_reason": ""},
)
COMPARISON_ON_STUDY = Dependency(user=Comparison, source=Study, link=Comparison, to_user="pk", to_source="study")

DEPENDENCIES: tuple[Dependency[Any], ...] = (
    BATCH_ON_RUNS,
    STUDY_ON_BATCHES,
    COMPARISON_ON_STUDY,
    BATCH_ON_COMPARISONS,
    BUDGET_ON_STUDIES,
)


def users_of(records: Iterable[Evaluated]) -> list[Evaluated]:
    """The records whose documents read these directly, each once."""
    records = list(records)
    users = [user for dependency in DEPENDENCIES for user in dependency.users_of(records)]
    return list(dict.fromkeys(users))
