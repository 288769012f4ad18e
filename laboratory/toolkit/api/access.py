"""Who may call the API. A view that names no role is closed to everybody."""

from typing import Any

from rest_framework import permissions
from rest_framework.request import Request

from laboratory.models import Person
from laboratory.records.writing import require_role


class HasRole(permissions.BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        if request.method in permissions.SAFE_METHODS:
            least_role = getattr(view, "read_role", None)
        else:
            least_role = getattr(view, "write_role", None)
        if least_role is None or not isinstance(request.user, Person):
            return False
        require_role(request.user, least_role)
        return True
