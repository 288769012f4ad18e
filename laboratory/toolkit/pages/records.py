"""The page that every record has: breadcrumbs, status, actions, tabs and history."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.core.exceptions import ImproperlyConfigured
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


def _always(record: Record) -> bool:
    return True


def _own_state(record: Record) -> Status | None:
    return getattr(record, "state", None)


def _allow_every_reader(request: Request, record: Record) -> None:
    """The role that the view asks for is enough."""


class Tab(NamedTuple):
    """A further page of a record. It is offered only for the records that it `applies` to."""

    label: str
    route: str
    applies: Callable[[Any], bool] = _always


@dataclass(frozen=True)
class Layout:
    """What surrounds every page of one kind of record.

    The `tabs` stand between Overview and History. Each of the `actions` gives some of the buttons.
    `check_reader` raises `PermissionDenied` for a person who may not read the record.
    """

    tabs: Sequence[Tab] = ()
    actions: Sequence[Callable[[Request, Any], Iterable[Action]]] = ()
    state: Callable[[Any], Status | None] = _own_state
    check_reader: Callable[[Request, Any], None] = _allow_every_reader


_layouts: dict[type[Record], Layout] = {}


def install_layouts(layouts: Mapping[type[Record], Layout]) -> None:
    """Take the layouts of all kinds of record. The site does this once, when it starts."""
    if _layouts:
        raise ImproperlyConfigured("The layouts are installed already, and cannot be changed.")
    _layouts.update(layouts)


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
    layout = _layouts.get(type(record), Layout())
    layout.check_reader(request, record)
    tabs = [
        Link("Overview", record.get_absolute_url()),
        *(Link(tab.label, url(tab.route, record)) for tab in layout.tabs if tab.applies(record)),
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
