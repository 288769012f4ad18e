"""What a comparison's report prints. It is copied into the report, so later changes cannot reach it."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from laboratory.audit_trail import audit
from laboratory.fields import today
from laboratory.models import Laboratory
from laboratory.printing import render_pdf
from laboratory.toolkit.numbers import show
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.documents import ResultData
from metrology.rounding import significant
from uncertainty.comparisons import plots
from uncertainty.comparisons.reports import tables
from uncertainty.models import Comparison, Report

_CODED = "Participants are coded, and each is told its own code alone. This draft is confidential to them."
_NOT_FINAL = "This draft may still change."
_NAMELESS_FLAGS = ("inconsistent", "minority", "drift")
_WITHHELD = "Given in Draft B"


def coded(result: ResultData, codes: Mapping[str, str]) -> ResultData:
    """Without the names, and without the free text and the details by which a participant might be known."""

    def entry(each: ResultData) -> ResultData:
        hidden = {key: each[key] and _WITHHELD for key in ("excluded", "revision_reason")}
        measurements = [measurement | {"bottle": None} for measurement in each["measurements"]]
        blank: ResultData = {"traceability": None, "budget_percent": {}, "measurements": measurements}
        return each | hidden | blank | {"lab": codes[each["lab"]]}

    return result | {
        "results": [entry(each) for each in result["results"]],
        "steps": [step | {"dropped": codes.get(step["dropped"])} for step in result["steps"]],
        "subsets": [each | {"left_out": sorted(codes[lab] for lab in each["left_out"])} for each in result["subsets"]],
        "warnings": [flag["message"] for flag in result["flags"] if flag["code"] in _NAMELESS_FLAGS],
    }


def record_tables(comparison: Comparison, *, is_coded: bool = False) -> list[PlainTable]:
    """What the records hold besides the results."""
    participants, unit = comparison.participants.filter(void_reason=""), f", {comparison.unit}" * bool(comparison.unit)
    own = [
        [
            str(each.measured_date),
            NumberCell(each.number, str(each.number)),
            NumberCell(float(each.value), show(each.value)),
        ]
        for each in comparison.own_measurements.filter(void_reason="")
    ]
    found = [PlainTable("The coordinator's measurements", ["Measured", "Bottle", f"Value{unit}"], own)]  # type: ignore[arg-type]
    if not is_coded:
        reporting = set(comparison.results.filter(void_reason="").values_list("participant", flat=True))
        rows = [
            [each.name, each.institute, "" if each.pk in reporting else "Reported no result"]
            for each in sorted(participants, key=lambda each: each.name.casefold())
        ]
        found += [PlainTable("Participants", ["Participant", "Institute", "Remark"], rows)] * any(
            r[1] or r[2] for r in rows
        )
        sent = [
            [each.participant.name, NumberCell(each.number, str(each.number))]
            + [
                NumberCell(None, "—") if mass is None else NumberCell(float(mass), show(mass))
                for mass in (each.mass_before_g, each.mass_after_g, each.loss_g)
            ]
            + [each.state.label]
            for each in comparison.bottles.filter(void_reason="", participant__in=participants)
        ]
        headings = ["Participant", "Bottle", "Before, g", "On arrival, g", "Loss, g", "Standing"]
        found.append(PlainTable("Bottles sent", headings, sent))  # type: ignore[arg-type]
    return [table for table in found if table.rows]


def _dispersion_sentence(comparison: Comparison, result: ResultData) -> str:
    if not result["dispersion"]:
        return "The samples are taken as identical."
    size = f"{significant(result['dispersion'])} {comparison.unit}".strip()
    source = comparison.get_dispersion_basis_display()
    until = f" up to {day}" if (day := comparison.dispersion_until_date) else ""
    how = "was entered" if comparison.dispersion is not None else f"comes from {source[0].lower()}{source[1:]}{until}"
    return f"The samples' dispersion σ, {size}, {how}. It joins each result's variance."


def report_content(report: Report, *, is_issued: bool) -> dict[str, Any]:
    comparison, laboratory, result = report.comparison, Laboratory.current(), report.evaluation.result
    if is_coded := report.stage == Report.Stage.DRAFT_A:
        result = coded(result, dict(comparison.participants.filter(void_reason="").values_list("name", "code")))
    fits = len(result["results"]) <= tables.MOST_IN_A_MATRIX
    reopening = _reopening_sentence(comparison) if report.is_final and report.version > 1 else ""
    return {
        "name": comparison.name,
        "stage": str(report),
        "producer": laboratory.as_producer,
        "facts": [["Measurand", comparison.measurand], ["Samples", comparison.samples]],
        "standing": reopening or (_CODED if is_coded else "" if report.is_final else _NOT_FINAL),
        "description": comparison.description,
        "dispersion": _dispersion_sentence(comparison, result),
        "drift": tables.drift_sentence(result),
        "warnings": result["warnings"],
        "tables": {name: each.as_text() for name, each in tables.tables_of(result, comparison.categories).items()},
        "records": [each.as_text() for each in record_tables(comparison, is_coded=is_coded)],
        "pairs": [each.as_text() for each in tables.pair_matrices(result, 7)] if fits else [],
        "figures": {
            name: {"caption": plots.CAPTIONS[name], "plot": each} for name, each in plots.comparison(result).items()
        },
        "evaluation": {"number": report.evaluation.pk, "sha256": report.evaluation.document_sha256},
        "watermark": "PREVIEW" if not is_issued else "EXAMPLE" if laboratory.is_example else "",
        "issue": {"date": today().isoformat(), "by": report.issued_by.full_name} if is_issued else None,
    }


def _reopening_sentence(comparison: Comparison) -> str:
    event = audit.history(comparison).filter(action="reopened").first()
    return f"This replaces the earlier final report. {event.reason}" if event else ""


def render(content: Mapping[str, Any], made_at: datetime) -> bytes:
    # Here, because importing matplotlib takes a second that most processes can spare.
    from laboratory.toolkit.printed_plots import as_svg

    drawn = {
        name: {"caption": each["caption"], "svg": as_svg(each["plot"])} for name, each in content["figures"].items()
    }
    return render_pdf("comparison.typ", {**content, "figures": drawn}, made_at=made_at)
