from typing import Any

from django import forms
from django.http import HttpResponse
from django.urls import reverse

from certificates.models import SigningKey
from certificates.signing.services import LARGEST_FILE, replace_key
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import Form, form_page, password_field, posted, reason_field
from laboratory.toolkit.pages.records import Link, crumbs_to, record_page


class KeyForm(Form):
    file = forms.FileField(
        label="The laboratory's own key",
        required=False,
        widget=forms.FileInput({"accept": ".p12,.pfx"}),
        help_text="A PKCS #12 file with an RSA key. Without a file, a new self-signed key is made.",
    )
    passphrase = password_field("The file's passphrase", "off", required=False, help_text="It is not kept.")
    reason = reason_field()


@allow(Role.VIEWER)
def keys(request: Request) -> HttpResponse:
    return record_page(
        request, request.laboratory, "certificates/signing/keys.html", {"keys": SigningKey.objects.all()}
    )


@allow(Role.ADMINISTRATOR)
def replace(request: Request) -> HttpResponse:
    form = KeyForm(posted(request), request.FILES or None)

    def save(values: dict[str, Any]) -> SigningKey:
        file = values.pop("file")
        if values["passphrase"] and not file:  # a browser forgets the file when a form comes back
            raise forms.ValidationError({"file": "Choose the file that this passphrase opens."})
        return replace_key(actor=request.user, content=file.read(LARGEST_FILE + 1) if file else None, **values)

    return form_page(
        request,
        form,
        save,
        title="Replace the signing key",
        crumbs=[*crumbs_to(request.laboratory), Link("Signing keys", reverse("signing-keys"))],
        submit="Use this key from now on",
        lead="Certificates that are already issued keep their signatures, and still verify.",
        done="New certificates are signed with this key.",
    )
