"""What packing lists and notices have in common: the letterhead, and the way in which they become a PDF."""

from datetime import datetime

from django.http import HttpResponse
from django.utils.text import slugify

from laboratory.models import Laboratory
from laboratory.printing import render_pdf
from laboratory.toolkit.pages.downloads import download
from uncertainty.procedures.printing import Content


def letterhead(laboratory: Laboratory) -> Content:
    """The keys that every letter's template needs. The `remark` is printed at its end."""
    return {
        "producer": laboratory.as_producer,
        "watermark": "EXAMPLE" if laboratory.is_example else "",
        "remark": "",
    }


def letter_pdf(template: str, content: Content, *, name: str, made_at: datetime) -> HttpResponse:
    """The content, set by a Typst template, as a PDF that a browser shows. The file's name is made from `name`."""
    pdf = render_pdf(template, content, made_at=made_at, spell_out=True)
    return download(pdf, f"{slugify(name)}.pdf", "application/pdf", inline=True)
