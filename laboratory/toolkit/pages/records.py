"""The page that every record has: breadcrumbs, status, actions, tabs and history."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.text import capfirst

from laboratory.models import Laboratory, Record, Role, Status
from laboratory.toolkit.access import Request


class Link(NamedTuple):
    label: str
    url: str


class Action(NamedTuple):
    """A button, shown to `role` and above. With `post` it acts at once; without, it leads to a page."""

    label: str
    url: str
    role: Role = Role.OPERATOR
    primary: bool = False
    post: bool = False


class Tab(NamedTuple):
    label: str
    route: str
    applies: Callable[[Any], bool] = lambda record: True
    place: int = 50  # among its record's tabs, whichever app adds it first


@dataclass
class Layout:
    """What surrounds a kind of record. An app on a higher floor may add to it."""

    tabs: list[Tab] = field(default_factory=list)
    actions: list[Callable[[Request, Any], Iterable[Action]]] = field(default_factory=list)
    state: Callable[[Any], Status | None] = lambda record: getattr(record, "state", None)
    check_reader: Callable[[Request, Any], None] = lambda request, record: None


LAYOUTS: defaultdict[type[Record], Layout] = defaultdict(Layout)


def url(route: str, record: Record) -> str:
    return reverse(route, args=[] if isinstance(record, Laboratory) else [record.pk])


def list_link(model: type[Record]) -> Link:
    return Link(str(capfirst(model._meta.verbose_name_plural)), reverse(model.list_route))


def crumbs_to(record: Record) -> list[Link]:
    """The way down to a record, the record included if it has a page."""
    above = [list_link(record.__class__)] if record.list_route else crumbs_to(record.parent) if record.parent else []
    return above if record.parent and not record.route else [*above, Link(str(record), record.get_absolute_url())]


def permitted(request: Request, actions: Iterable[Action]) -> list[Action]:
    """The actions that this person may take, with the main one last."""
    return sorted(
        (action for action in actions if request.user.has_role(action.role)), key=lambda action: action.primary
    )


def record_page(
    request: Request, record: Record, template: str, context: dict[str, Any] | None = None, *, status: int = 200
) -> HttpResponse:
    layout = LAYOUTS[type(record)]
    layout.check_reader(request, record)
    tabs = [
        Link("Overview", record.get_absolute_url()),
        *(
            Link(tab.label, url(tab.route, record))
            for tab in sorted(layout.tabs, key=lambda tab: tab.place)
            if tab.applies(record)
        ),
    ]
    if not record._state.adding:  # settings that are still the defaults have no row, and no history
        tabs.append(Link("History", reverse("history", args=[record._meta.label_lower, record.pk])))
    actions = (action for source in layout.actions for action in source(request, record))
    frame = {
        "record": record,
        "title": str(record),
        "crumbs": crumbs_to(record)[:-1],
        "state": layout.state(record),
        "tabs": tabs,
        "actions": permitted(request, (action for action in actions if action.url != request.path)),
    }
    return render(request, template, frame | (context or {}), status=status)
