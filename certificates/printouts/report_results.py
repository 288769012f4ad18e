"""One evaluation as a section of the certification report: its figures, budgets and plots."""

from collections.abc import Iterator
from typing import Any

from laboratory.toolkit.numbers import show_scientific
from laboratory.toolkit.pages.values import NOTHING
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.documents import ResultData
from uncertainty.evaluations.key_figures import key_figures
from uncertainty.evaluations.plots import FIGURES
from uncertainty.models import Evaluation

# Budgets are printed as tables, so their bar charts are left out.
_CAPTIONS = {
    "ssw-calibration": {
        "line": "Conductivity ratio against KCl mass fraction.",
        "residuals": "Each solution's residual from that line.",
        "bottles": "The difference of each bottle's ratio from the mean of all.",
    },
    "ssw-batch": {"calibrations": "The difference of each calibration from their mean, with the limits of agreement."},
    "harned-cell": {
        "electrodes": "The difference of each electrode's standard potential from the mean of the set.",
        "extrapolation": "The extrapolation to E°*.",
        "bottles": "The difference of each bottle from the mean of all.",
    },
    "tris-batch": {"difference": "The difference from the published pH_T, with U."},
    "homogeneity": {"order": "The bottles, along the filling order."},
    "stability": {"time": "The results against time, with the fitted line and its confidence band."},
    "certified-value": {"life": "The combined standard uncertainty against the shelf life."},
    "comparison": {"results": "The participants' results, with the reference value."},
}
# Each budget's key, its title, and the heading of its standard uncertainties.
_BUDGETS = {
    "ssw-calibration": [
        ("budget_published", "Budget by the published method", "u of K₁₅"),
        ("budget_propagated", "Propagated budget", "u of K₁₅"),
    ],
    "harned-cell": [("budget", "Budget of pH_T", "u"), ("e0_star_budget", "Budget of E°*", "u, V")],
    "tris-preparation": [("chloride_budget", "Budget of the chloride molality", "u, mol/kg")],
}
_VERDICTS = {True: "Passes", False: "Fails", None: "No verdict"}
_CROWDED = ("time", "results")


def _budgets(result: ResultData) -> Iterator[PlainTable]:
    for key, title, heading in _BUDGETS.get(result["kind"], ()):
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

    result, captions = evaluation.result, _CAPTIONS.get(evaluation.kind, {})
    plots = FIGURES[evaluation.kind](result) if captions else {}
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
