"""The figures of `laboratory.toolkit.pages.plots` as SVG, so that a PDF shows the very plot that the page does."""

import io
import re
import threading
from datetime import date
from html import unescape
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure as Canvas

from laboratory.toolkit.pages.plots import ACCENT, INK, MUTED, Figure

_SHAPES = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^", "x": "x", "cross": "P", "star": "*"}
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
# Text stays text, to be set in the PDF's own font. The salt makes the same figure give the same bytes.
_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "plots", "text.parse_math": False, "font.size": 8.5}
_ONE_AT_A_TIME = threading.Lock()  # matplotlib's settings are global


def _plain(label: str) -> str:
    return unescape(re.sub(r"</?sub>", "", label))


def _draw(axes: Axes, trace: dict[str, Any], *, is_dated: bool) -> None:
    x: Any = [date.fromisoformat(each) for each in trace["x"]] if is_dated else trace["x"]
    label = _plain(trace.get("name", ""))
    if trace["type"] == "bar":
        axes.barh([_plain(name) for name in trace["y"]][::-1], x[::-1], color=ACCENT)
    elif trace.get("fill"):
        axes.fill(x, trace["y"], color=ACCENT, alpha=0.13, linewidth=0, label=label)
    elif trace["mode"] == "lines":
        x = [float("nan") if each is None else each for each in x]
        axes.plot(x, trace["y"], _DASHES[trace["line"]["dash"]], color=MUTED, linewidth=0.9, label=label)
    else:
        shape, colour = trace["marker"]["symbol"], trace["marker"].get("color", MUTED)
        style = {"color": colour, "markersize": trace["marker"]["size"] / 2.2, "ecolor": MUTED, "elinewidth": 0.7}
        style["markerfacecolor"] = "none" if shape.endswith("open") else colour
        errors = trace.get("error_y", {}).get("array")
        axes.errorbar(x, trace["y"], errors, fmt=_SHAPES[shape.partition("-")[0]], capsize=2, label=label, **style)


def as_svg(figure: Figure, *, width_mm: float = 166, height_mm: float = 72) -> str:
    across, up = figure["layout"]["xaxis"], figure["layout"]["yaxis"]
    is_dated, drawn = "tickformat" in across, io.StringIO()
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE):
        canvas = Canvas((width_mm / 25.4, height_mm / 25.4), layout="constrained")
        axes = canvas.subplots()
        axes.set(xlabel=_plain(across["title"]["text"]), ylabel=_plain(up["title"]["text"]), axisbelow=True)
        for trace in figure["data"]:
            _draw(axes, trace, is_dated=is_dated)
        if is_dated:
            axes.xaxis.set(
                major_locator=AutoDateLocator(minticks=2, maxticks=7), major_formatter=DateFormatter("%Y-%m-%d")
            )
        elif "ticktext" in across:
            names = list(map(_plain, across["ticktext"]))
            size = min(8.5, 420 / len(names))
            slant: Any = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
            axes.set_xticks(across["tickvals"], names, size=size, **slant if sum(map(len, names)) > 40 else {})
            axes.set_xlim(*across["range"])
        if "range" in up:
            axes.set_ylim(*up["range"])
        if up.get("type") != "category":
            axes.ticklabel_format(axis="y", useOffset=False, style="plain")
        axes.grid(color="#e6ebee")
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(colors=INK, length=2)
        if figure["layout"]["showlegend"]:
            labels = axes.get_legend_handles_labels()[1]
            columns = 5 if sum(map(len, labels)) < 60 else 3
            axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, borderaxespad=0.2)
        canvas.savefig(drawn, format="svg", metadata={"Date": None, "Creator": None})
    return re.sub(r"'DejaVu Sans'[^;\"]*", "'Libertinus Serif'", drawn.getvalue())
