"""The tables of a comparison's result."""

import math
from collections.abc import Sequence

from laboratory.toolkit.numbers import show, show_scientific
from laboratory.toolkit.pages.values import NOTHING
from laboratory.toolkit.tables import NumberCell, PlainTable
from metrology.comparison.document import METHOD_CAVEATS, METHODS
from metrology.documents import ResultData
from metrology.rounding import significant, statement

MOST_IN_A_MATRIX = 30
Rows = list[Sequence[str | NumberCell]]


def _figure(value: float | None, decimals: int | None = None) -> NumberCell:
    return NumberCell(value, NOTHING if value is None else show(value, decimals))


def _u(value: float | None) -> NumberCell:
    return NumberCell(value, NOTHING if value is None else significant(value))


def _p(value: float) -> NumberCell:
    return NumberCell(value, "< 0.001" if value < 0.001 else show(value, 3))


def _stated(value: float, expanded_u: float) -> list[NumberCell]:
    stated = statement(value, expanded_u)
    return [NumberCell(value, show(stated["value"])), NumberCell(expanded_u, show(stated["expanded_u"]))]


def _length(figure: NumberCell) -> int:
    return len(figure.text)


def _decimals(result: ResultData) -> int:
    return len(result["statement"]["value"].partition(".")[2])


def _with_unit(result: ResultData, *names: str) -> list[str]:
    return [f"{name}, {result['unit']}" if result["unit"] else name for name in names]


def _standing(entry: ResultData) -> str:
    if entry["excluded"]:
        return "Excluded"
    if entry["kept_by_revision"]:
        return "Discrepant; in the set by its revised u"
    return "In the set" if entry["in_set"] else "Discrepant"


def _ranked(result: ResultData) -> list[ResultData]:
    return sorted(result["results"], key=lambda entry: entry["value"])


def reference_table(result: ResultData) -> PlainTable:
    value, expanded_u = _stated(result["value"], result["expanded_u"])
    names = _with_unit(result, "Reference value", "Standard uncertainty u", "U (k = 2)", "Dispersion σ", "Excess τ")
    figures = [value, _u(result["u"]), expanded_u, _u(result["dispersion"]), _u(result["tau"])]
    rows: Rows = [row for row in zip(names, figures, strict=True) if row[1].value is not None]
    if "interval_95" in result:  # a result of the first method has none
        ends = _with_unit(result, "95 % interval, lower end", "95 % interval, upper end")
        rows += [(name, _figure(end, _decimals(result))) for name, end in zip(ends, result["interval_95"], strict=True)]
    rows += [("Results that it rests on", _figure(result["count"])), ("χ²", _figure(result["chi_square"], 1))]
    rows += [("Degrees of freedom", _figure(result["dof"])), ("p", _p(result["p_value"]))]
    return PlainTable(
        "Reference value", ["Method", METHODS[result["method"]]], rows, result.get("interval_caveat") or ""
    )


def results_table(result: ResultData) -> PlainTable:
    rows: Rows = [
        [
            entry["lab"],
            entry["date"] or NOTHING,
            max(_stated(entry["value"], entry["u"])[0], _figure(entry["value"], _decimals(result)), key=_length),
            _u(entry["u"]),
            *_stated(entry["difference"], entry["expanded_u"]),
            _figure(entry["normalised_deviation"], 1),
            _standing(entry),
        ]
        for entry in _ranked(result)
    ]
    headings = ["Participant", "Measured", *_with_unit(result, "Result", "u", "D", "U(D)"), "d", "Status"]
    note = "D is the result less the reference value, and d is D over its standard uncertainty. U(D) is rounded up."
    return PlainTable("Degrees of equivalence", headings, rows, note)


def decisions_table(result: ResultData) -> PlainTable:
    rows = []
    for entry in _ranked(result):
        if entry["revised_u"]:
            change = f"u revised from {significant(entry['u'])} to {significant(entry['revised_u'])}"
            rows.append([entry["lab"], change, entry["revision_reason"] or ""])
        if entry["excluded"]:
            rows.append([entry["lab"], "Excluded by the coordinator", entry["excluded"]])
        given = ", ".join(show(each["as_reported"]) for each in entry["measurements"])
        if any(each["as_reported"] != each["value"] for each in entry["measurements"]):
            rows.append([entry["lab"], "Brought to the reference conditions", f"Reported as {given}"])
        if len(entry["measurements"]) > 1:
            rows.append([entry["lab"], f"{len(entry['measurements'])} results averaged", f"Reported as {given}"])
    return PlainTable("What was done to the results", ["Participant", "What", "Why"], rows)


def steps_table(result: ResultData) -> PlainTable:
    rows: Rows = [
        [
            str(place),
            _figure(step["count"]),
            _figure(step["value"], _decimals(result)),
            _figure(step["chi_square"], 1),
            _p(step["p_value"]),
            f"Drop {step['dropped']} (d = {show(step['deviation'], 1)})"
            if step["dropped"]
            else ("Consistent" if step["p_value"] > 0.05 else "The last two disagree"),
        ]
        for place, step in enumerate(result["steps"], 1)
    ]
    headings = ["Step", "Results", *_with_unit(result, "Weighted mean"), "χ²", "p", "Then"]
    return PlainTable("Consistent set, step by step", headings, rows, "The most deviant is dropped while p ≤ 0.05.")


def subsets_table(result: ResultData) -> PlainTable:
    rows: Rows = [
        [
            ", ".join(each["left_out"]) or "None",
            _figure(each["value"], _decimals(result)),
            _figure(each["chi_square"], 1),
            _p(each["p_value"]),
        ]
        for each in result["subsets"]
    ]
    note = "The first has the lowest χ²; the others tie with it in size." if len(rows) > 1 else "No other is as large."
    note += " More tie than are listed." * result["has_more_subsets"]
    return PlainTable(
        "Largest consistent subsets", ["Left out", *_with_unit(result, "Weighted mean"), "χ²", "p"], rows, note
    )


def _method_remark(each: ResultData, chosen: str) -> str:
    if each["value"] is None:
        return "Gives no value here"
    return "; ".join(["Chosen"] * (each["method"] == chosen) + ["Not consistent"] * (not each["is_sound"]))


def methods_table(result: ResultData) -> PlainTable:
    rows: Rows = [
        [
            METHODS[each["method"]],
            _figure(each["value"], _decimals(result)),
            *(_u(each.get(key)) for key in ("u", "tau")),
            _u(each.get("interval_half_width")),
            _figure(each.get("count")),
            _figure(len(each["unsupported"]) if each["value"] is not None else None),
            _method_remark(each, result["method"]),
        ]
        for each in result["methods"]
    ]
    headings = ["Method", *_with_unit(result, "Value", "u", "τ", "95 % interval, ±"), "Results", "|D| > U(D)", "Remark"]
    note = result["choice"]["sentence"]
    if "interval_95" in result:
        note = f"{note} {METHOD_CAVEATS}"
    return PlainTable("All methods", headings, rows, note)


def budgets_table(result: ResultData, categories: Sequence[str] = ()) -> PlainTable:
    entries = [entry for entry in _ranked(result) if entry["traceability"] or entry["budget_percent"]]
    given = {name: None for entry in entries for name in entry["budget_percent"]}
    names = list({name: None for name in categories if name in given} | given)
    rows = [
        [entry["lab"], entry["traceability"] or NOTHING]
        + [_figure(entry["budget_percent"].get(name), 3) for name in names]
        + [_figure(math.hypot(*entry["budget_percent"].values()) or None, 3)] * bool(names)
        for entry in entries
    ]
    headings = ["Participant", "Traceability", *names, *["Combined"] * bool(names)]
    note = "Standard uncertainties, in per cent of the result." * bool(names)
    return PlainTable("Traceability and budgets", headings, rows, note)


def pair(result: ResultData, one: int, other: int) -> list[NumberCell]:
    """D and U(D) of one result against another, by their places."""
    difference, expanded_u = result["results"][max(one, other)]["pairs"][min(one, other)]
    return _stated(difference if one > other else -difference, expanded_u)


def pairs_table(result: ResultData, only: int | None = None) -> PlainTable:
    """Each pair once or, for `only` one participant, that against each other."""
    labs = [entry["lab"] for entry in result["results"]]
    places = range(len(labs))
    wanted = [(i, j) for i in places for j in places if (i < j if only is None else i == only != j)]
    rows: Rows = [[labs[i], labs[j], *pair(result, i, j)] for i, j in wanted]
    return PlainTable("Pairs", ["Participant", "Against", *_with_unit(result, "D", "U(D)")], rows)


def pair_matrices(result: ResultData, width: int) -> list[PlainTable]:
    """Every pair, in tables of `width` columns."""
    entries, unit = result["results"], f", in {result['unit']}" if result["unit"] else ""
    order = sorted(range(len(entries)), key=lambda place: entries[place]["value"])
    return [
        PlainTable(
            "Between pairs" + ", continued" * (columns[0] != order[0]),
            ["", *(entries[j]["lab"] for j in columns)],
            [
                [entries[i]["lab"]]
                + [
                    NumberCell(None, "" if i == j else "{}\n± {}".format(*map(str, pair(result, i, j))))
                    for j in columns
                ]
                for i in order
            ],
            f"The row's result less the column's, with U{unit}.",
        )
        for columns in (order[start : start + width] for start in range(0, len(order), width))
    ]


def drift_sentence(result: ResultData) -> str:
    if (drift := result["drift"]) is None:
        return "A drift cannot be tested: that needs three results in the set, of at least two dates."
    slope = f"{show_scientific(drift['slope_per_year'])} {result['unit'] or ''}".strip()
    return (
        f"A weighted line through the set against date has a slope of {slope} a year, which is "
        f"{show(drift['ratio'], 2)} times its uncertainty: {'a' if drift['significant'] else 'no'} significant drift."
    )


def tables_of(result: ResultData, categories: Sequence[str] = ()) -> dict[str, PlainTable]:
    """Those that have rows."""
    found = {
        "reference": reference_table(result),
        "results": results_table(result),
        "decisions": decisions_table(result),
        "steps": steps_table(result),
        "subsets": subsets_table(result),
        "methods": methods_table(result),
        "budgets": budgets_table(result, categories),
    }
    return {name: table for name, table in found.items() if table.rows}
