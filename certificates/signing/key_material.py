"""Signing keys. RSA only: an ECDSA signature needs a newer PDF version than PDF/A-3 allows."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.exceptions import ValidationError

_BITS, _FEWEST_BITS = 3072, 2048
_SELF_SIGNED_LIFE = timedelta(days=40 * 365)  # longer than the records are kept
_LONGEST_NAME = 64  # in bytes; RFC 5280's bound on a common name
_USES = ("key_encipherment", "data_encipherment", "key_agreement", "key_cert_sign", "crl_sign")


def _as_pem(key: rsa.RSAPrivateKey) -> str:
    forms = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    return key.private_bytes(*forms).decode()


def _chain_as_pem(chain: Sequence[x509.Certificate]) -> str:
    return "".join(each.public_bytes(serialization.Encoding.PEM).decode() for each in chain)


def new_private_key() -> str:
    return _as_pem(rsa.generate_private_key(public_exponent=65537, key_size=_BITS))


def loaded(private_key: str) -> rsa.RSAPrivateKey:
    # It was checked when it was made or handed in, and checking it again takes a third of a second.
    key = serialization.load_pem_private_key(private_key.encode(), None, unsafe_skip_rsa_key_validation=True)
    assert isinstance(key, rsa.RSAPrivateKey)
    return key


def self_signed_certificate(private_key: str, holder: str) -> str:
    key = loaded(private_key)
    common_name = holder.encode()[:_LONGEST_NAME].decode(errors="ignore")
    name = x509.Name(
        [
            x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name),
            x509.NameAttribute(x509.NameOID.ORGANIZATIONAL_UNIT_NAME, "Self-signed"),
        ]
    )
    start = datetime.now(UTC) - timedelta(days=1)  # a reader's clock may be behind
    unused = dict.fromkeys((*_USES, "encipher_only", "decipher_only"), False)
    builder = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(start + _SELF_SIGNED_LIFE)
        .add_extension(x509.KeyUsage(digital_signature=True, content_commitment=True, **unused), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )
    return _chain_as_pem([builder.sign(key, hashes.SHA256())])


def from_pkcs12(content: bytes, passphrase: str) -> tuple[str, str]:
    """The private key, and its certificate followed by its issuers', as PEM."""
    try:
        key, own, issuers = pkcs12.load_key_and_certificates(content, passphrase.encode() or None)
    except (ValueError, UnsupportedAlgorithm):
        raise ValidationError(
            {"file": "This is not a PKCS #12 file (.p12 or .pfx), or the passphrase is wrong."}
        ) from None
    if key is None or own is None:
        raise ValidationError({"file": "It must hold a private key and that key's certificate."})
    if not isinstance(key, rsa.RSAPrivateKey) or key.key_size < _FEWEST_BITS:
        raise ValidationError({"file": f"PDF/A-3 needs an RSA key, of {_FEWEST_BITS} bits or more."})
    if not own.not_valid_before_utc <= datetime.now(UTC) <= own.not_valid_after_utc:
        period = f"{own.not_valid_before_utc:%Y-%m-%d} to {own.not_valid_after_utc:%Y-%m-%d}"
        raise ValidationError({"file": f"Its certificate is valid from {period}, so not today."})
    usages = (each.value for each in own.extensions if isinstance(each.value, x509.KeyUsage))
    if any(not (usage.digital_signature or usage.content_commitment) for usage in usages):
        raise ValidationError({"file": "Its certificate does not allow the key to sign documents."})
    return _as_pem(key), _chain_as_pem([own, *issuers])


def _common_name(name: x509.Name) -> str:
    found = name.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
    return str(found[0].value) if found else name.rfc4514_string()


def described(chain: str) -> dict[str, object]:
    own = x509.load_pem_x509_certificates(chain.encode())[0]
    return {
        "holder": _common_name(own.subject),
        "issuer": _common_name(own.issuer),
        "is_self_signed": own.issuer == own.subject,
        "fingerprint": own.fingerprint(hashes.SHA256()).hex(),
        "expires_at": own.not_valid_after_utc,
    }
