"""Who may approve a material's certificates, and how an administrator lets somebody do so."""

from collections.abc import Iterator
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.urls import reverse

from batches.materials.definitions import Material
from batches.materials.registry import materials_in_use
from laboratory.fields import today
from laboratory.models import Authorisation, Person, Role
from laboratory.toolkit.pages.records import Action, Link, url
from laboratory.toolkit.pages.to_do import Task

_APPROVING_ROLES = (Role.APPROVER, Role.ADMINISTRATOR)


def _in_force() -> QuerySet[Authorisation]:
    held = Authorisation.objects.filter(void_reason="", from_date__lte=today()).exclude(until_date__lt=today())
    return held.filter(person__is_active=True, person__role__in=_APPROVING_ROLES)


def approvers_of(material: Material) -> list[Person]:
    """Those who have the role, and are authorised for this material today."""
    authorised = _in_force().filter(method=material.approval_method).values("person")
    return list(Person.objects.filter(pk__in=authorised))


def authorising_actions(material: Material, approvers: list[Person]) -> list[Action]:
    """A button for each other person who has the role. It leads to the filled-in form, and then back."""
    query = urlencode({"method": material.approval_method, "next": reverse("material", args=[material.key])})
    actions = []
    for person in Person.objects.filter(is_active=True, role__in=_APPROVING_ROLES):
        if person not in approvers:
            address = f"{url('add-authorisation', person)}?{query}"
            actions.append(Action(f"Authorise {person}", address, Role.ADMINISTRATOR))
    return actions


def materials_without_approver() -> list[Material]:
    """The defined materials in use for which nobody is authorised today."""
    defined = [material for material in materials_in_use() if material.is_defined]
    if not defined:
        return []
    methods = set(_in_force().values_list("method", flat=True))
    return [material for material in defined if material.approval_method not in methods]


def approver_tasks() -> Iterator[Task]:
    """For the administrator's home page."""
    for material in materials_without_approver():
        page = Link(material.name, reverse("material", args=[material.key]))
        action = Action("Authorise an approver", page.url, Role.ADMINISTRATOR)
        yield Task(page, "Nobody is authorised to approve its certificates.", action)
