from typing import Any, TypeAlias

from django.http import HttpRequest
from django.urls import reverse

from batches.materials.registry import DEFAULT_MATERIAL
from laboratory.models import Person, Role
from uncertainty.procedures.registry import usual_procedures

_Menu: TypeAlias = dict[str, list[tuple[str, str, list[str], Role]]]

_FIRST_GROUPS: _Menu = {
    "": [("Home", "home", [], Role.VIEWER)],
    "Production": [
        ("Batches", "batches", [], Role.VIEWER),
        ("Uploads", "uploads", [], Role.VIEWER),
        ("Studies", "studies", [], Role.VIEWER),
        ("Comparisons", "comparisons", [], Role.VIEWER),
        ("Evaluations", "evaluations", [], Role.VIEWER),
        ("Certificates", "certificates", [], Role.VIEWER),
        ("Materials", "material", [DEFAULT_MATERIAL.key], Role.VIEWER),
    ],
    "Distribution": [
        ("Stock", "stock", [], Role.VIEWER),
        ("Shipments", "shipments", [], Role.VIEWER),
        ("Customers", "customers", [], Role.VIEWER),
    ],
}
_LAST_GROUPS: _Menu = {
    "Laboratory": [
        ("Instruments", "instruments", [], Role.VIEWER),
        ("People", "people", [], Role.ADMINISTRATOR),
        ("Settings", "laboratory", [], Role.VIEWER),
        ("Audit trail", "audit-trail", [], Role.VIEWER),
        ("System", "system", [], Role.ADMINISTRATOR),
        ("API", "api:docs", [], Role.VIEWER),
    ],
}


def _groups_of_procedures() -> _Menu:
    groups: _Menu = {}
    for procedure in usual_procedures():
        if procedure.guide.menu:
            groups[procedure.guide.menu_title] = [
                (label, route, [], Role.VIEWER) for label, route in procedure.guide.menu
            ]
    return groups


def navigation(request: HttpRequest) -> dict[str, Any]:
    person = getattr(request, "user", None)
    if not isinstance(person, Person):
        return {}
    return {
        "menu": {
            group: [
                (label, reverse(route, args=arguments))
                for label, route, arguments, role in items
                if person.has_role(role)
            ]
            for group, items in (_FIRST_GROUPS | _groups_of_procedures() | _LAST_GROUPS).items()
        },
    }
