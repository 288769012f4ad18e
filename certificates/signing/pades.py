"""A PAdES signature on a PDF."""

import io
import warnings
from pathlib import Path

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding
from cryptography.utils import CryptographyDeprecationWarning

from certificates.signing.key_material import load_private_key

# Importing pyHanko gives a warning about DSA, which this product never uses.
with warnings.catch_warnings(category=CryptographyDeprecationWarning, action="ignore"):
    from pyhanko.keys import load_certs_from_pemder_data
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore


class _Writer(IncrementalPdfFileWriter):
    def _update_meta(self) -> None:
        """Keep Typst's metadata. pyHanko would write it again under other XMP prefixes, which PDF/A prescribes."""


class _Signer(signers.Signer):
    """Used instead of pyHanko's signer, which checks the key twice for each signature. That is very slow."""

    key_file: Path

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        key = load_private_key(self.key_file.read_text())
        return key.sign(data, padding.PKCS1v15(), hashes.SHA256())


def sign(pdf: bytes, key_file: Path, chain: str, *, reason: str) -> bytes:
    """The PDF with a certifying signature that permits no change. `chain` is the key's certificates, as PEM."""
    certificate, *issuers = load_certs_from_pemder_data(chain.encode())
    signer = _Signer(signing_cert=certificate, cert_registry=SimpleCertificateStore.from_certs(issuers))
    signer.key_file = key_file
    metadata = signers.PdfSignatureMetadata(
        field_name="Approval",
        reason=reason,
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    # Without this estimate, pyHanko would sign twice to learn how much room the signature needs.
    room_bytes = 2 * (len(chain) + 4096)
    signed = signers.sign_pdf(_Writer(io.BytesIO(pdf)), metadata, signer, bytes_reserved=room_bytes)
    return bytes(signed.getvalue())
