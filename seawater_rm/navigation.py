from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from batches.materials.registry import DEFAULT_MATERIAL
from laboratory.models import Person, Role

_MENU: dict[str, list[tuple[str, str, list[str], Role]]] = {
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
    "Standard Seawater": [
        ("Calibration runs", "calibration-runs", [], Role.VIEWER),
        ("Calibration effects", "effects", [], Role.VIEWER),
        ("KCl lots", "kcl-lots", [], Role.VIEWER),
        ("Salinometer runs", "salinometer-runs", [], Role.VIEWER),
        ("Salinity scale", "calculator", [], Role.VIEWER),
    ],
    "TRIS buffer": [
        ("Reagent lots", "reagent-lots", [], Role.VIEWER),
        ("Solutions", "solutions", [], Role.VIEWER),
        ("Electrode sets", "electrode-sets", [], Role.VIEWER),
        ("Harned runs", "harned-runs", [], Role.VIEWER),
        ("Spectrophotometry", "spectro-runs", [], Role.VIEWER),
    ],
    "Laboratory": [
        ("Instruments", "instruments", [], Role.VIEWER),
        ("People", "people", [], Role.ADMINISTRATOR),
        ("Settings", "laboratory", [], Role.VIEWER),
        ("Audit trail", "audit-trail", [], Role.VIEWER),
        ("System", "system", [], Role.ADMINISTRATOR),
        ("API", "api:docs", [], Role.VIEWER),
    ],
}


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
            for group, items in _MENU.items()
        },
    }
