"""The salinities of a salinometer run, as a CSV file."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.downloads import download
from laboratory.toolkit.tables import CSV_TYPE, NumberCell, PlainTable, as_csv
from metrology.scale.salinometer_result import SalinometerResult
from uncertainty.models import Evaluation
from uncertainty.salinity.tables import number_cell

_DECIMALS = 6


def run_table(result: SalinometerResult) -> PlainTable:
    """The ratios and salinities of every bottle of a salinometer run."""
    headings = [
        "Bottle",
        "Rt as read",
        "Corrected Rt",
        "Practical Salinity",
        "u",
        "By the last opening standard alone",
        "Standard",
        "Rejected",
    ]
    rows: list[list[str | NumberCell]] = [
        [
            sample.name,
            number_cell(sample.ratio, _DECIMALS),
            number_cell(sample.corrected_ratio, _DECIMALS),
            number_cell(sample.practical_salinity, _DECIMALS),
            number_cell(sample.u, _DECIMALS),
            number_cell(sample.salinity_by_constant, _DECIMALS),
            sample.turn or "",
            sample.rejected or "",
        ]
        for sample in result.samples
    ]
    return PlainTable("Salinities", headings, rows)


@allow(Role.VIEWER)
def salinities_csv(request: Request, pk: int) -> HttpResponse:
    evaluation = get_object_or_404(Evaluation, pk=pk, kind="salinometer-run")
    if not evaluation.result:
        raise Http404
    table = run_table(evaluation.result_as(SalinometerResult))
    return download(as_csv(table.as_values()), f"salinities-{pk}.csv", CSV_TYPE)
