"""The dated report: the findings, and the system that gave them."""

import platform
from datetime import datetime
from importlib.metadata import version

from django.conf import settings

from laboratory.printing import render_pdf
from laboratory.software import NUMERICAL_LIBRARIES, metrology_sha256
from seawater_rm import folders
from seawater_rm.validation import presenting
from seawater_rm.validation.findings import ValidationFindings
from seawater_rm.validation.simulation import coverage_tables


def _set_up_printing() -> None:
    """Give Django the two settings that printing needs. The site's own would make a data folder and keys."""
    if not settings.configured:
        templates = folders.assets_dir() / "templates"
        settings.configure(TEMPLATE_DIR=templates, FONT_DIR=templates / "pdf")


def as_pdf(findings: ValidationFindings, made_at: datetime) -> bytes:
    """The report as a PDF. `made_at` is the time that it states, and must be in UTC."""
    _set_up_printing()
    content = {
        "watermark": "",
        "made_at": f"{made_at:%Y-%m-%d %H:%M:%S} UTC",
        "host": platform.node(),
        "version": version("seawater-rm"),
        "platform": platform.platform(),
        "python": f"{platform.python_implementation()} {platform.python_version()}",
        "libraries": ", ".join(f"{name} {version(name)}" for name in NUMERICAL_LIBRARIES),
        "sha256": metrology_sha256(),
        "summary": presenting.summary(findings),
        "summary_of_misprints": presenting.summary_of_misprints(findings),
        "rule": presenting.RULE,
        "failures": list(presenting.failures(findings)),
        "keys": [table.as_text() for table in presenting.key_tables(findings)],
        "values": [table.as_text() for table in presenting.value_tables(findings)],
        "simulation": {
            "title": coverage_tables.TITLE,
            "summary": coverage_tables.summary(findings.simulations),
            "introduction": coverage_tables.INTRODUCTION,
            "tables": [table.as_text() for table in coverage_tables.tables(findings.simulations)],
        },
        "misprints": [table.as_text() for table in presenting.misprint_tables(findings)],
    }
    return render_pdf("validation.typ", content, made_at=made_at, spell_out=True)
