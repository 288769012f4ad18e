"""How a view says who may open its page. `people.middleware` closes a view that does not say."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import HttpRequest

from laboratory.models import Laboratory, Person, Role

View = TypeVar("View", bound=Callable[..., Any])
ANYONE = "anyone"


class Request(HttpRequest):
    """A request as a view behind `allow` receives it."""

    user: Person
    laboratory: Laboratory


def allow(least_role: Role) -> Callable[[View], View]:
    """Open a view to people who have this role or a higher one."""

    def mark(view: View) -> View:
        view.access = least_role  # type: ignore[attr-defined]
        return view

    return mark


def public(view: View) -> View:
    """Open a view to everybody, signed in or not."""
    view.access = ANYONE  # type: ignore[attr-defined]
    return view
