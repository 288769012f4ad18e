"""The figures of a comparison. Every bar is an expanded uncertainty."""

from collections.abc import Sequence
from statistics import median
from typing import Any

from laboratory.toolkit.pages.plots import Figure, band, category_ticks, figure, line, points
from metrology.documents import ResultData

CAPTIONS = {
    "results": "The results, with the reference value",
    "centre": "The same, near the reference value",
    "equivalence": "Degrees of equivalence",
    "bottle": "The results against bottle number",
    "date": "The results against date",
}


def _style(entry: ResultData) -> tuple[str, str]:
    if entry["excluded"]:
        return "Excluded", "rejected"
    return ("Discrepant", "suspect") if entry["discrepant"] else ("In the set", "used")


def _by_standing(rows: Sequence[tuple[ResultData, Any, float, float]]) -> list[dict[str, Any]]:
    """Each row is a participant, with x, y and the bar."""
    traces = []
    for name, style in sorted({_style(row[0]) for row in rows}, reverse=True):
        entries, x, y, bars = zip(*(row for row in rows if _style(row[0])[0] == name), strict=True)
        traces.append(points(name, style, x, y, [entry["lab"] for entry in entries], bars))
    return traces


def comparison(result: ResultData) -> dict[str, Figure]:
    value, wide, k = result["value"], result["expanded_u"], result["k"]
    unit = f" ({result['unit']})" if result["unit"] else ""
    ranked = list(enumerate(sorted(result["results"], key=lambda entry: entry["value"])))
    ticks, ends = category_ticks([entry["lab"] for _, entry in ranked]), [-0.5, len(ranked) - 0.5]
    ticks["tickangle"] = -45

    def with_reference(x: Sequence[Any], rows: Sequence[tuple[ResultData, Any, float, float]]) -> list[dict[str, Any]]:
        shade = band("U of the reference value", x, [value - wide] * 2, [value + wide] * 2)
        return [shade, line("Reference value", x, [value] * 2), *_by_standing(rows)]

    results = with_reference(ends, [(entry, place, entry["value"], k * entry["u"]) for place, entry in ranked])
    reach = max(3 * wide, 3 * k * median(entry["u"] for entry in result["results"] if entry["in_set"]))
    apart = _by_standing([(entry, place, entry["difference"], entry["expanded_u"]) for place, entry in ranked])
    title, centre = f"Result{unit}, with U", {"range": [value - reach, value + reach]}
    found = {
        "results": figure(results, "", title, x=ticks, height=340),
        "centre": figure(results, "", title, x=ticks, y=centre, height=340),
        "equivalence": figure([line("D = 0", ends, [0, 0]), *apart], "", f"D{unit}, with U(D)", x=ticks, height=340),
    }
    for key, axis in (("bottle", "Bottle number"), ("date", "Measured")):
        rows = [
            (entry, each[key], each["value"], k * each["u"])
            for entry in result["results"]
            for each in entry["measurements"]
            if each[key] is not None
        ]
        if rows:
            span = [min(row[1] for row in rows), max(row[1] for row in rows)]
            found[key] = figure(with_reference(span, rows), axis, title, height=340)
    return found
