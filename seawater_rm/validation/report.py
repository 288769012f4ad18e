"""The dated report: the findings, and the system that gave them."""

import platform
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from django.conf import settings

import seawater_rm
from laboratory.printing import render_pdf
from laboratory.software import NUMERICAL_LIBRARIES, metrology_sha256
from seawater_rm.validation import presenting
from seawater_rm.validation.findings import Findings
from seawater_rm.validation.simulation import coverage_tables


def _set_up_printing() -> None:
    """The site's own settings would make a data folder and keys, and printing needs only these two."""
    if not settings.configured:
        package = Path(seawater_rm.__file__).resolve().parent
        templates = (package if (package / "templates").is_dir() else package.parent) / "templates"
        settings.configure(TEMPLATE_DIR=templates, FONT_DIR=templates / "pdf")


def as_pdf(findings: Findings, made_at: datetime) -> bytes:
    """`made_at` is in UTC."""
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
