"""One evaluation as a section of the certification report: its figures, budgets and plots."""

from collections.abc import Iterator
from typing import Any

from certificates.printouts.report_checks import checks_table
from laboratory.toolkit.listing import said_once
from laboratory.toolkit.numbers import show_scientific
from laboratory.toolkit.pages.values import NOTHING
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.documents import ResultData
from metrology.results import distinct
from metrology.rounding import RoundedStatement
from uncertainty.budgets.printed_units import PrintedValue
from uncertainty.evaluations.displays import display_of
from uncertainty.evaluations.key_figures import key_figures
from uncertainty.models import Evaluation

_PLOT_HEIGHT_MM = 52
_MOST_QUANTITIES_WITH_PLOTS = 4
# These plots have many points, or long labels, and need more room.
_HEIGHT_OF_TALL_PLOTS_MM = {"time": 72, "results": 72}


def result_section(evaluation: Evaluation, title: str, uncounted_checks: list[str]) -> dict[str, Any]:
    """What the report prints of an evaluation.

    The `title` and the names of the `uncounted_checks` come from the report's copy of the records.
    All else comes from the stored result.
    """
    result = evaluation.result
    if evaluation.kind == "monitoring":
        tables = [checks_table(result["checks"], uncounted_checks)]
    else:
        tables = list(_budget_tables(result))
    return {
        "title": title,
        "record": f"{evaluation}, by version {evaluation.method_version} of the method. Its document has the SHA-256",
        "sha256": evaluation.document_sha256,
        "figures": " · ".join(f"{label}: {text}" for label, text in key_figures(result)),
        "warnings": result["warnings"],
        "budgets": [table.as_text() for table in tables],
        "plots": _plots(evaluation),
    }


def section_of_quantities(title: str, entries: list[dict[str, Any]]) -> dict[str, Any]:
    """What the report prints of one record's evaluations for several quantities: a table with a row for each.

    Each entry has the id of an `evaluation`, and the `name` that its quantity had when the records were copied.
    """
    by_id = Evaluation.objects.in_bulk([entry["evaluation"] for entry in entries])
    by_name = {entry["name"]: by_id[entry["evaluation"]] for entry in entries}
    warnings = [(name, sentence) for name, each in by_name.items() for sentence in each.result["warnings"]]
    record = "The evidence file has the document and the result of each evaluation."
    plots = []
    if len(by_name) <= _MOST_QUANTITIES_WITH_PLOTS:
        for name, evaluation in by_name.items():
            plots += [{**plot, "caption": f"{name}. {plot['caption']}"} for plot in _plots(evaluation)]
    elif by_id[entries[0]["evaluation"]].display.captions:
        record += " With so many quantities, the plots are left to the evaluations’ pages."
    return {
        "title": title,
        "record": record,
        "sha256": "",
        "figures": "",
        "warnings": said_once(warnings, everybody=list(by_name)),
        "budgets": [],
        "quantities": _table_of_quantities(by_name).as_text(),
        "tables": [table.as_text() for table in _own_tables(by_name)],
        "plots": plots,
    }


def _own_tables(by_name: dict[str, Evaluation]) -> Iterator[PlainTable]:
    for name, evaluation in by_name.items():
        if evaluation.display.tables:
            for table in evaluation.display.tables(evaluation.result):
                yield table._replace(title=f"{name}: {table.title}")


def _figures_with_value(result: ResultData) -> dict[str, str]:
    """Without the quantity's unit, which has a column of its own."""
    figures = dict(key_figures({**result, "unit": None}))
    # A value from a comparison is the only entry of a list.
    statement = result.get("statement") or result.get("values", [{}])[0].get("statement")
    if not statement:
        return figures
    printed = PrintedValue.of(RoundedStatement(**statement), None)
    return {"Value": f"{printed.value} {printed.unit.text}".strip(), **figures}


def _table_of_quantities(by_name: dict[str, Evaluation]) -> PlainTable:
    figures = {name: _figures_with_value(evaluation.result) for name, evaluation in by_name.items()}
    labels = distinct(label for of_one in figures.values() for label in of_one)
    rows: list[list[str | NumberCell]] = []
    for name, evaluation in by_name.items():
        cells = [NumberCell(None, figures[name].get(label, NOTHING)) for label in labels]
        unit = evaluation.result.get("unit") or "1"
        rows.append([name, unit, *cells, NumberCell(evaluation.pk, str(evaluation.pk))])
    return PlainTable("", ["Quantity", "Unit", *labels, "Evaluation"], rows)


def _budget_tables(result: ResultData) -> Iterator[PlainTable]:
    for key, title, heading in display_of(result["kind"]).budgets:
        budget = result.get(key)
        if budget:
            parts = [(part["name"], part["u"]) for part in budget["components"]]
            parts.append(("Combined", budget["u"]))
            rows: list[list[str | NumberCell]] = [[name, NumberCell(u, show_scientific(u))] for name, u in parts]
            yield PlainTable(title, [title, heading], rows)


def _plots(evaluation: Evaluation) -> list[dict[str, Any]]:
    """Only the plots that have a caption are printed."""
    # It is imported here, because importing matplotlib takes a second that most processes can spare.
    from laboratory.toolkit.printed_plots import as_svg

    display = evaluation.display
    if not display.captions:
        return []
    plots = display.plots_of(evaluation.result)
    printed = []
    for name, caption in display.captions.items():
        if name in plots:
            height_mm = _HEIGHT_OF_TALL_PLOTS_MM.get(name, _PLOT_HEIGHT_MM)
            printed.append({"caption": caption, "svg": as_svg(plots[name], height_mm=height_mm)})
    return printed
