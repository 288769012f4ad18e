"""One evaluation as a section of the certification report: its figures, budgets and plots."""

from collections.abc import Iterator
from typing import Any

from laboratory.toolkit.numbers import show_scientific
from laboratory.toolkit.pages.values import NOTHING
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.documents import ResultData
from uncertainty.evaluations.displays import display_of
from uncertainty.evaluations.key_figures import key_figures
from uncertainty.models import Evaluation

_VERDICTS = {True: "Passes", False: "Fails", None: "No verdict"}
_CROWDED = ("time", "results")


def _budgets(result: ResultData) -> Iterator[PlainTable]:
    for key, title, heading in display_of(result["kind"]).budgets:
        budget = result.get(key)
        if budget:
            parts = [*((part["name"], part["u"]) for part in budget["components"]), ("Combined", budget["u"])]
            rows: Any = [[name, NumberCell(u, show_scientific(u))] for name, u in parts]
            yield PlainTable(title, [title, heading], rows)


def _verdicts(checks: list[ResultData]) -> PlainTable:
    rows: Any = [
        [
            f"{check['name']}, {check['measured_date']}",
            check["quantity"] or "",
            *(
                NumberCell(check[key], NOTHING if check[key] is None else show_scientific(check[key]))
                for key in ("offset", "limit")
            ),
            "Left out" if check["rejected"] else _VERDICTS[check["passes"]],
        ]
        for check in checks
    ]
    return PlainTable("Later checks", ["Check", "Of", "Offset", "May differ by", "Verdict"], rows)


def result_section(evaluation: Evaluation, title: str) -> dict[str, Any]:
    """What the report prints of an evaluation. All but the `title` comes from its stored result."""
    # Here, because importing matplotlib takes a second that most processes can spare.
    from laboratory.toolkit.printed_plots import as_svg

    result, captions = evaluation.result, evaluation.display.captions
    plots = evaluation.display.plots_of(result) if captions else {}
    tables = [_verdicts(result["checks"])] if evaluation.kind == "monitoring" else _budgets(result)
    return {
        "title": title,
        "record": f"{evaluation}, by version {evaluation.method_version} of the method. Its document has the SHA-256",
        "sha256": evaluation.document_sha256,
        "figures": " · ".join(f"{label}: {text}" for label, text in key_figures(result)),
        "warnings": result["warnings"],
        "budgets": [table.as_text() for table in tables],
        "plots": [
            {"caption": caption, "svg": as_svg(plots[name], height_mm=72 if name in _CROWDED else 52)}
            for name, caption in captions.items()
            if name in plots
        ],
    }
