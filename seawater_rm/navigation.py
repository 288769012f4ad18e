"""The site's menu. Each procedure in use may add a group of its own."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from laboratory.models import Person, Role
from laboratory.toolkit.pages.records import Link
from uncertainty.procedures.registry import procedures_in_use


class _MenuEntry(NamedTuple):
    label: str
    route: str
    least_role: Role = Role.VIEWER


_FIRST_GROUPS = {
    "": [_MenuEntry("Home", "home")],
    "Production": [
        _MenuEntry("Batches", "batches"),
        _MenuEntry("Uploads", "uploads"),
        _MenuEntry("Studies", "studies"),
        _MenuEntry("Comparisons", "comparisons"),
        _MenuEntry("Evaluations", "evaluations"),
        _MenuEntry("Certificates", "certificates"),
        _MenuEntry("Materials", "materials"),
    ],
    "Distribution": [
        _MenuEntry("Stock", "stock"),
        _MenuEntry("Shipments", "shipments"),
        _MenuEntry("Customers", "customers"),
    ],
}
_LAST_GROUPS = {
    "Laboratory": [
        _MenuEntry("Instruments", "instruments"),
        _MenuEntry("People", "people", least_role=Role.ADMINISTRATOR),
        _MenuEntry("Settings", "laboratory"),
        _MenuEntry("Audit trail", "audit-trail"),
        _MenuEntry("System", "system", least_role=Role.ADMINISTRATOR),
        _MenuEntry("API", "api:docs"),
    ],
}


def _groups() -> dict[str, list[_MenuEntry]]:
    groups = dict(_FIRST_GROUPS)
    for procedure in procedures_in_use():
        guide = procedure.guide
        if guide.menu:
            groups[guide.menu_title] = [_MenuEntry(item.label, item.route) for item in guide.menu]
    groups.update(_LAST_GROUPS)
    return groups


def menu_for(person: Person) -> dict[str, list[Link]]:
    """The links that this person may follow, by the title of their group."""
    menu = {}
    for title, entries in _groups().items():
        allowed = [entry for entry in entries if person.has_role(entry.least_role)]
        menu[title] = [Link(entry.label, reverse(entry.route)) for entry in allowed]
    return menu


def navigation(request: HttpRequest) -> dict[str, Any]:
    """The context processor that gives every page its `menu`. A visitor who is not signed in has none."""
    person = getattr(request, "user", None)
    if not isinstance(person, Person):
        return {}
    return {"menu": menu_for(person)}
