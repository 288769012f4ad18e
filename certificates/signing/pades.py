"""A PAdES signature on a PDF."""

import io
import warnings
from pathlib import Path

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding
from cryptography.utils import CryptographyDeprecationWarning

from certificates.signing.key_material import loaded

with warnings.catch_warnings(category=CryptographyDeprecationWarning, action="ignore"):  # of DSA, which we never use
    from pyhanko.keys import load_certs_from_pemder_data
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore


class _Writer(IncrementalPdfFileWriter):
    def _update_meta(self) -> None:
        """Keep Typst's metadata. pyHanko would write it again under other XMP prefixes, which PDF/A prescribes."""


class _Signer(signers.Signer):
    """pyHanko's own checks the key twice for each signature, which takes far longer than signing."""

    key_file: Path

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        return loaded(self.key_file.read_text()).sign(data, padding.PKCS1v15(), hashes.SHA256())


def sign(pdf: bytes, key_file: Path, chain: str, *, reason: str) -> bytes:
    """Appends a certifying signature that permits no change."""
    own, *issuers = load_certs_from_pemder_data(chain.encode())
    signer = _Signer(signing_cert=own, cert_registry=SimpleCertificateStore.from_certs(issuers))
    signer.key_file = key_file
    described_as = signers.PdfSignatureMetadata(
        field_name="Approval",
        reason=reason,
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    room = 2 * (len(chain) + 4096)  # given, so that it is not found by signing twice
    signed = signers.sign_pdf(_Writer(io.BytesIO(pdf)), described_as, signer, bytes_reserved=room)
    return bytes(signed.getvalue())
