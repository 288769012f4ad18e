"""Plotly figures, as the plain data that static/plots.js draws. Series differ in shape as well as colour."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from html import escape
from typing import Any, TypeAlias

Figure: TypeAlias = dict[str, Any]

INK, ACCENT, MUTED, ALERT = "#1b2a33", "#0b6477", "#66757f", "#b4410e"
_MARKERS = {
    "used": {"symbol": "circle", "color": ACCENT, "size": 9},
    "context": {"symbol": "circle-open", "color": MUTED, "size": 5},
    "other": {"symbol": "triangle-up", "color": INK, "size": 9},
    "suspect": {"symbol": "diamond", "color": ALERT, "size": 11},
    "rejected": {"symbol": "x-thin", "line": {"color": MUTED, "width": 2}, "size": 9},
    "mark": {"symbol": "square-open", "color": INK, "size": 10, "line": {"width": 2}},
}


_SHAPES = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "star")


def _as_text(label: object) -> str:
    """Plotly reads tags in labels."""
    return escape(str(label), quote=False).replace("pH_T", "pH<sub>T</sub>")


def points(
    name: str, style: str, x: Sequence[Any], y: Sequence[float], labels: Sequence[object] = (), u: Sequence[float] = ()
) -> dict[str, Any]:
    trace = {"type": "scatter", "mode": "markers", "name": name, "x": list(x), "y": list(y), "marker": _MARKERS[style]}
    trace |= {"text": [_as_text(label) for label in labels], "hoverinfo": "text+x+y"}
    return trace | ({"error_y": {"array": list(u), "thickness": 1, "width": 3, "color": MUTED}} if u else {})


def line(name: str, x: Sequence[Any], y: Sequence[float], *, dash: str = "solid") -> dict[str, Any]:
    style = {"color": MUTED, "width": 1.5, "dash": dash}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": _as_text(name),
        "x": list(x),
        "y": list(y),
        "line": style,
        "hoverinfo": "skip",
    }


def band(name: str, x: Sequence[Any], low: Sequence[float], high: Sequence[float]) -> dict[str, Any]:
    filled = {"fill": "toself", "fillcolor": "rgba(11, 100, 119, 0.12)", "line": {"width": 0}}
    return line(name, [*x, *reversed(x)], [*low, *reversed(high)]) | filled


def track(name: str, place: int, x: Sequence[Any], y: Sequence[float], size: int = 9) -> dict[str, Any]:
    """Joined points: one of several alike, told apart by their `place`."""
    colour = (ACCENT, ALERT, INK, MUTED)[place % 4]
    marker = {"symbol": _SHAPES[place % len(_SHAPES)], "color": colour, "size": size}
    style = {"mode": "lines+markers", "marker": marker, "line": {"color": colour, "width": 1}}
    return points(_as_text(name), "used", x, y) | style


def category_ticks(names: Sequence[object]) -> dict[str, Any]:
    """An axis on which the values 0, 1, 2… stand for these."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": [_as_text(name) for name in names]}
    return ticks | {"zeroline": False, "range": [-0.5, len(names) - 0.5]}


def _days_axis(places: list[str]) -> dict[str, Any]:
    """Left alone, Plotly divides a single date into milliseconds."""
    if not places or not all(re.fullmatch(r"\d{4}-\d\d-\d\d", place) for place in places):
        return {}
    first, last = date.fromisoformat(min(places)), date.fromisoformat(max(places))
    margin = max((last - first) / 20, timedelta(days=4))
    return {"tickformat": "%Y-%m-%d", "range": [str(first - margin), str(last + margin)]}


def figure(
    traces: Sequence[dict[str, Any]],
    x_title: str,
    y_title: str,
    *,
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
    height: int = 300,
) -> Figure:
    axis = {"gridcolor": "#e6ebee", "zerolinecolor": "#aebac2", "automargin": True, "exponentformat": "none"}
    data = [trace for trace in traces if trace["x"]]
    x = _days_axis([str(place) for trace in data for place in trace["x"] if place is not None]) | (x or {})
    return {
        "data": data,
        "layout": {
            "xaxis": axis | {"title": {"text": _as_text(x_title), "standoff": 8}} | x,
            "yaxis": axis | {"title": {"text": _as_text(y_title), "standoff": 8}} | (y or {}),
            "height": height,
            "margin": {"l": 8, "r": 12, "t": 28, "b": 8},
            "font": {"size": 12, "color": INK},
            "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "x": 0},
            "showlegend": len(data) > 1,
            "separators": ".\u202f",
        },
    }


def budget_bars(components: Sequence[dict[str, Any]], *, scale: float, unit: str) -> Figure:
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [part["u"] * scale for part in components],
        "y": [_as_text(part["name"]) for part in components],
        "marker": {"color": ACCENT},
        "hoverinfo": "x+y",
    }
    names = {"type": "category", "autorange": "reversed", "ticksuffix": " "}
    return figure([bars], f"Standard uncertainty {unit}".strip(), "", y=names, height=90 + 24 * len(components))
