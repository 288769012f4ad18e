"""One page from a certificate's values down to each raw reading, and its line in the instrument's file."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from certificates.models import Certificate
from certificates.trace.basis import Basis
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages.records import record_page
from measurements.models import Reading, Rejection, Run, Series, Upload
from measurements.series.services import hour_in_use
from measurements.sheets.cells import label_of
from measurements.sheets.vocabulary import SERIES
from measurements.uploads.origins import Origin, origin_of


def _value(reading: Reading, rejected: str | None, basis: Basis) -> dict[str, Any]:
    series = Series.objects.get(pk=int(reading.value)) if reading.quantity == SERIES else None
    return {
        "text": f"{show(hour_in_use(series, basis.until).mean_v, 7)} V" if series else show(reading.value),
        "series": series,
        "was_moved": series and series.hour_choices.filter(chosen_at__gt=basis.until).exists(),
        "origin": origin_of(reading, basis.until),
        "rejected": rejected,
    }


def _files(values: list[dict[str, Any]]) -> list[Origin]:
    """For each file, the span of its lines that gave these values."""
    spans: dict[Upload, Origin] = {}
    for origin in filter(None, (each["origin"] for each in values)):
        span = spans.get(origin.upload, origin)
        first, last = min(span.first_line, origin.first_line), max(span.last_line, origin.last_line)
        spans[origin.upload] = span._replace(first_line=first, last_line=last)
    return list(spans.values())


def _run(run: Run, basis: Basis) -> dict[str, Any]:
    marks = Rejection.objects.filter(sample__run=run, marked_at__lte=basis.until)
    rejected = {(mark.sample_id, mark.reading_id): mark.reason * mark.rejected for mark in marks}
    rows = []
    for name, by_quantity in basis.uncorrected(run).items():
        readings = [each for repeats in by_quantity.values() for each in repeats]
        sample = readings[0].sample_id or 0
        values = {each: _value(each, rejected.get((sample, each.pk)), basis) for each in readings}
        rows.append(
            {
                "name": name,
                "rejected": rejected.get((sample, None)),
                "quantities": [
                    (label_of(quantity), [values[each] for each in repeats], repeats[0].unit)
                    for quantity, repeats in by_quantity.items()
                ],
                "files": _files(list(values.values())),
                "typists": list(dict.fromkeys(each.recorded_by for each in readings if not each.acceptance)),
            }
        )
    return {"run": run, "rows": rows}


@allow(Role.VIEWER)
def trace(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk, evaluation__isnull=False)
    basis = Basis.of_certificate(certificate)
    context = {
        "content": certificate.content,
        "evaluation": certificate.evaluation,
        "budget": certificate.budget,
        "evaluations": basis.evaluations[::-1],
        "runs": [_run(run, basis) for run in reversed(basis.runs)],
    }
    return record_page(request, certificate, "certificates/trace/trace.html", context)
