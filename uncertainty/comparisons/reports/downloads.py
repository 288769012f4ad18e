"""A comparison's files as responses, for the pages and the API alike."""

from django.http import HttpResponse
from django.utils import timezone
from django.utils.text import slugify

from laboratory.records import files
from laboratory.records.errors import Conflict
from laboratory.toolkit.pages.downloads import download
from laboratory.toolkit.tables import CSV_TYPE, EXCEL_TYPE, as_csv, as_workbook
from uncertainty.comparisons.reports import tables
from uncertainty.comparisons.reports.content import record_tables, render, report_content
from uncertainty.comparisons.reports.services import current_evaluation
from uncertainty.models import Comparison, Report

EXPORTS = ("results.csv", "pairs.csv", "comparison.xlsx")


def _name(comparison: Comparison, ending: str) -> str:
    return f"{slugify(comparison.name.replace('.', '-')) or 'comparison'}-{ending}"


def issued_pdf(report: Report) -> HttpResponse:
    if not report.pdf_sha256:
        raise Conflict("The PDF is not ready yet.")
    name = _name(report.comparison, f"{report.stage}-v{report.version}.pdf")
    return download(files.read(report.pdf_sha256), name, "application/pdf")


def preview_pdf(comparison: Comparison, stage: str) -> HttpResponse:
    report = Report(comparison=comparison, stage=stage, version=1, evaluation=current_evaluation(comparison))
    pdf = render(report_content(report, is_issued=False), timezone.now())
    return download(pdf, "preview.pdf", "application/pdf", inline=True)


def export(comparison: Comparison, name: str) -> HttpResponse:
    """One of `EXPORTS`, with names, and with numbers unrounded."""
    result = current_evaluation(comparison).result
    if name.endswith(".csv"):
        table = tables.pairs_table(result) if name == "pairs.csv" else tables.results_table(result)
        return download(as_csv(table.as_values()), _name(comparison, name), CSV_TYPE)
    sheets = [*tables.tables_of(result, comparison.categories).values(), tables.pairs_table(result)]
    return download(as_workbook([*sheets, *record_tables(comparison)]), _name(comparison, name), EXCEL_TYPE)
