"""Making, loading and replacing the key that signs certificates."""

import hashlib

from django.conf import settings
from django.core.exceptions import ValidationError

from certificates.models import SigningKey
from certificates.signing import key_material
from laboratory.models import Laboratory, Person, Role
from laboratory.records import keys, writing

_FIRST_FILE = "signing-first.pem"
LARGEST_FILE = 100_000


def first_private_key() -> str:
    """Made at the first start. Its certificate waits for the first issue, when the laboratory has a name."""
    return keys.kept(settings.KEY_DIR / _FIRST_FILE, key_material.new_private_key)


def _add(actor: Person | None, chain: str, file_name: str, reason: str = "") -> SigningKey:
    record = SigningKey(chain=chain, file_name=file_name, **key_material.described(chain))
    return writing.create(actor, record, reason=reason)


def current_key() -> SigningKey:
    """Inside a write."""
    return SigningKey.objects.first() or _add(
        None, key_material.self_signed_certificate(first_private_key(), Laboratory.current().name), _FIRST_FILE
    )


def replace_key(*, actor: Person, reason: str, content: bytes | None = None, passphrase: str = "") -> SigningKey:
    """With the key in a PKCS #12 file or, without one, with a new self-signed key."""
    writing.require_role(actor, Role.ADMINISTRATOR)
    reason = writing.require_reason(reason)
    if content is None:
        if not (name := Laboratory.current().name):
            raise ValidationError("Enter the laboratory's name first: a self-signed key bears it.")
        private_key = key_material.new_private_key()
        chain = key_material.self_signed_certificate(private_key, name)
    elif len(content) > LARGEST_FILE:
        raise ValidationError({"file": "This is too large to be a key."})
    else:
        private_key, chain = key_material.from_pkcs12(content, passphrase)
    file_name = f"signing-{hashlib.sha256(chain.encode()).hexdigest()[:16]}.pem"
    with writing.write(actor, Role.ADMINISTRATOR):
        keys.kept(settings.KEY_DIR / file_name, lambda: private_key)
        return _add(actor, chain, file_name, reason)
