"""The check of a password and an authenticator's code at signing in."""

from typing import Any

from django.contrib.auth.backends import ModelBackend

from laboratory.people.authenticators import use_code


class PasswordAndCode(ModelBackend):
    """A wrong code fails as a wrong password does, so it counts towards the lockout and gives nothing away."""

    def authenticate(self, request: Any, *arguments: Any, **credentials: Any) -> Any:
        person = super().authenticate(request, *arguments, **credentials)
        if person and person.has_authenticator and not use_code(person, request.POST.get("code", "")):
            return None
        return person
