"""Who may open a page. A view that does not say is closed to everybody."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.cache import add_never_cache_headers

from laboratory.fields import in_zone
from laboratory.models import Laboratory, Person, Role
from laboratory.people.authenticators import is_required_of
from laboratory.records.errors import Conflict
from laboratory.records.writing import require_role
from laboratory.toolkit.api.access import HasRole
from laboratory.toolkit.throttles import StrangerThrottle

View = TypeVar("View", bound=Callable[..., Any])
_ANYONE = "anyone"
_BEFORE_NAMING = ("edit-laboratory", "sign-out", "authenticator")


class Request(HttpRequest):
    """A request as a view behind `allow` receives it."""

    user: Person
    laboratory: Laboratory


def allow(least_role: Role) -> Callable[[View], View]:
    def mark(view: View) -> View:
        view.access = least_role  # type: ignore[attr-defined]
        return view

    return mark


def public(view: View) -> View:
    view.access = _ANYONE  # type: ignore[attr-defined]
    return view


def _throttled(request: Any) -> HttpResponse | None:
    throttle: Any = StrangerThrottle()
    if throttle.allow_request(request, None):
        return None
    context = {"title": "Too many requests", "message": "Wait a minute, and try again."}
    response = render(request, "errors/error.html", context, status=429)
    response["Retry-After"] = "60"
    return response


class AccessMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Request) -> HttpResponseBase:
        request.laboratory = Laboratory.current()
        with in_zone(request.laboratory.zone):
            response = self.get_response(request)
        # Records change, and must not stay in a shared bench computer's cache after signing out.
        add_never_cache_headers(response)
        return response

    def process_view(self, request: Request, view: Any, *_: Any) -> HttpResponse | None:
        access = getattr(view, "access", None)
        guards_itself = HasRole in getattr(getattr(view, "cls", None), "permission_classes", ())
        route = request.resolver_match.url_name if request.resolver_match else None
        if access == _ANYONE:
            return None if route == "healthz" else _throttled(request)
        if access is None and guards_itself:
            return None
        if access is None:
            raise PermissionDenied("This page has no access rule, so it is closed.")
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        require_role(request.user, access)
        lacks_authenticator = is_required_of(request.user, request.laboratory) and not request.user.has_authenticator
        if lacks_authenticator and route != "authenticator":
            return redirect("authenticator")
        if not request.laboratory.name and request.user.role == Role.ADMINISTRATOR and route not in _BEFORE_NAMING:
            return redirect("edit-laboratory")
        return None

    def process_exception(self, request: Request, error: Exception) -> HttpResponse | None:
        if isinstance(error, Conflict):
            return render(
                request, "errors/error.html", {"title": "That cannot be done now", "message": error}, status=409
            )
        return None
