"""Who may call the API. A view that names no role is closed to everybody."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from laboratory.models import Person, Token
from laboratory.people.tokens import find_token
from laboratory.records.writing import require_role


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[Person, Token]:
        token = find_token(key)
        if token is None:
            raise exceptions.AuthenticationFailed("This token is unknown, expired or revoked.")
        return token.person, token


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": "The word Token, a space, and the token.",
        }


class HasRole(permissions.BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        least_role = getattr(view, "read_role" if request.method in permissions.SAFE_METHODS else "write_role", None)
        if least_role is None or not isinstance(request.user, Person):
            return False
        require_role(request.user, least_role)
        return True
