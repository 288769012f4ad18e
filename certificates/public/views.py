"""A certificate's standing, for anybody who holds its code or its PDF."""

import hashlib
import re
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.csrf import csrf_exempt

from certificates.content.attachment import CertifiedValues
from certificates.models import Certificate
from certificates.printouts.downloads import issued_pdf
from laboratory.models import Status
from laboratory.toolkit.access import Request, public
from laboratory.toolkit.pages.downloads import download


def _issued(code: str) -> Certificate:
    return get_object_or_404(Certificate, verify_code=code.lower(), issued_at__isnull=False)


def _checked(request: Request) -> dict[str, Any]:
    """What a file that was handed in is. It is hashed, and neither opened nor kept."""
    if request.method != "POST":
        return {}
    if not (file := request.FILES.get("file")):
        return {"lacks_file": True}
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return {"file_name": file.name, "found": Certificate.objects.filter(file__sha256=digest.hexdigest()).first()}


@public
@csrf_exempt  # it changes nothing
def find(request: Request) -> HttpResponse:
    typed = request.GET.get("code", "")
    code = re.sub(r"[\s-]", "", typed).lower()
    if code.isalnum() and Certificate.objects.filter(verify_code=code).exists():
        return redirect("verify", code)
    checked = _checked(request)
    if found := checked.get("found"):
        return _standing(request, found, checked)
    return render(request, "certificates/public/find.html", checked | {"title": "Check a certificate", "typed": typed})


@public
@csrf_exempt
def verify(request: Request, code: str) -> HttpResponse:
    certificate = Certificate.objects.filter(verify_code=code.lower(), issued_at__isnull=False).first()
    if certificate is None:
        return render(
            request, "certificates/public/find.html", {"title": "No such certificate", "typed": code}, status=404
        )
    return _standing(request, certificate, _checked(request))


def _standing(request: Request, certificate: Certificate, checked: dict[str, Any]) -> HttpResponse:
    bottle = request.GET.get("b", "")
    is_bottle = re.fullmatch("[0-9]{1,9}", bottle) and 1 <= int(bottle) <= (certificate.batch.bottle_count or 0)
    values_hold = certificate.is_valid and not certificate.is_under_review
    context = {
        "values_hold": values_hold,
        "title": str(certificate),
        "certificate": certificate,
        "content": certificate.content,
        "state": Status("Valid", "good") if values_hold else certificate.state,
        "bottle": bottle if is_bottle else None,
    }
    return render(request, "certificates/public/verify.html", context | checked)


@public
def verified_pdf(request: Request, code: str) -> HttpResponse:
    return issued_pdf(_issued(code), inline=True)


@public
def verified_key(request: Request, code: str) -> HttpResponse:
    key = get_object_or_404(Certificate, pk=_issued(code).pk, signing_key__isnull=False).signing_key
    assert key is not None
    return download(key.chain, f"signing-key-{key.fingerprint[:8]}.pem", "application/x-pem-file")


@public
def values_schema(request: Request) -> HttpResponse:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | CertifiedValues.model_json_schema()
    return JsonResponse(schema, json_dumps_params={"indent": 2})
