"""The declaration of one kind of run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from measurements.runs.api import RunViewSet
from measurements.runs.filters import RunFilter
from measurements.runs.forms import RunForm
from measurements.runs.models import Run
from measurements.runs.tables import RunTable
from measurements.sheets.base import Sheet


@dataclass(frozen=True)
class RunKind:
    """The parts of a kind of run. From these it gets its pages, its API, its drafts and its corrections."""

    model: type[Run]
    sheet: type[Sheet[Any]]
    form: type[RunForm]
    table: type[RunTable]
    filter: type[RunFilter]
    view_set: type[RunViewSet]
    start_title: str
    empty_list_text: str
    listed_links: tuple[str, ...] = ()  # the optional links that its list shows, which are read at once
    # The labels of the values of the model's fixed field. A model without one has a single variant, with no name.
    variants: Mapping[str, str] = field(default_factory=lambda: {"": ""})

    def fixed_values(self, variant: str) -> dict[str, str]:
        """Give the value of the model's fixed field for one variant; nothing if it has no such field."""
        return dict.fromkeys(self.model.fixed_fields, variant)

    def blank_run(self, variant: str) -> Run:
        """Give a run of one variant that is not set up, and not saved."""
        return self.model(**self.fixed_values(variant))
