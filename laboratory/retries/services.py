"""Telling a retry from a new request, by a key that its sender chose."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.utils.crypto import salted_hmac

from laboratory.models import KeptAnswer
from laboratory.records.errors import Conflict

_SECRET_ENDINGS = ("password", "passphrase")
_STRETCHING_ROUNDS = 600_000  # stored hashes depend on it


class KeyReused(Conflict):
    """The key belongs to another request."""


def _keyed_hash(purpose: str, content: bytes) -> str:
    # The audit key is never replaced, and a backup carries it.
    return salted_hmac(purpose, content, secret=settings.AUDIT_KEY, algorithm="sha256").hexdigest()


def _holds_a_password(body: Any) -> bool:
    return isinstance(body, dict) and any(name.endswith(_SECRET_ENDINGS) for name in body)


@dataclass(frozen=True)
class KeyedRequest:
    """A request that came with a key. It holds hashes only."""

    key_hash: str
    request_hash: str

    @classmethod
    def of(cls, account_id: int | None, key: str, path: str, body: Any) -> "KeyedRequest":
        """The hashes of a request. The order of the keys in its body does not matter.

        Call it outside a write, because a body with a password takes long.
        """
        key_hash = _keyed_hash("idempotency key", json.dumps([account_id, key]).encode())
        content = json.dumps([path, body], sort_keys=True, default=repr).encode()
        if _holds_a_password(body):
            # A backup holds the audit key, so a quick hash would let its reader try passwords quickly.
            content = hashlib.pbkdf2_hmac("sha256", content, key_hash.encode(), _STRETCHING_ROUNDS)
        return cls(key_hash, _keyed_hash("idempotent request", content))

    def first_answer(self) -> KeptAnswer | None:
        """The answer that this key got; None if it is unused.

        Raises `KeyReused` if the key came with another route or body.
        """
        answer = KeptAnswer.objects.filter(key_hash=self.key_hash).first()
        if answer and answer.request_hash != self.request_hash:
            raise KeyReused(
                "This Idempotency-Key came with another route or another body before. Give each request its own key."
            )
        return answer

    def keep_answer(self, status: int, body: str = "", location: str = "") -> None:
        """Use up the key. Call it inside the write that the request made, so that both commit or neither does."""
        KeptAnswer.objects.create(
            key_hash=self.key_hash, request_hash=self.request_hash, status=status, body=body, location=location
        )
