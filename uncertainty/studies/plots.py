from typing import Any, NamedTuple

from laboratory.toolkit.pages.plots import Figure, band, budget_bars, category_ticks, figure, line, points
from metrology.documents import ResultData
from uncertainty.evaluations.plot_parts import PlotPoint, series_by_status


class Scale(NamedTuple):
    """The unit in which small differences read best."""

    factor: float
    unit: str

    @classmethod
    def for_size(cls, size: float) -> "Scale":
        return cls(1e6, "×10⁻⁶") if size < 1e-4 else cls(1e3, "×10⁻³") if size < 0.1 else cls(1, "")

    def title(self, text: str) -> str:
        return f"{text} ({self.unit})" if self.unit else text


def scale_of(result: ResultData) -> Scale:
    sizes = [each["u"] for each in result.get("quantities", ())] or [
        result.get("sd") or result.get("residual_sd") or result.get("u") or 0
    ]
    return Scale.for_size(max(sizes))


def homogeneity(result: ResultData) -> dict[str, Figure]:
    scale, bottles = scale_of(result), result["bottles"]
    each = [
        (bottle["number"], value * scale.factor)
        for bottle in bottles
        for value in bottle["deviations"]
        if bottle["sd"] is not None
    ]
    traces = [points("Each value", "context", [x for x, _ in each], [y for _, y in each])]
    traces += series_by_status(
        [
            PlotPoint(
                x=entry["number"],
                y=entry["deviation"],
                label=entry["number"],
                is_rejected=bool(entry["rejected"]),
                is_suspect=bool(entry["suspect"]),
            )
            for entry in bottles
        ],
        scale=scale.factor,
    )
    if trend := result["trend"]:
        xs, ys = zip(*trend["ends"], strict=True)
        traces.append(line("Trend", xs, [y * scale.factor for y in ys], dash="dash"))
    ranked = sorted((bottle for bottle in bottles if not bottle["rejected"]), key=lambda bottle: bottle["deviation"])
    ranks = series_by_status(
        [
            PlotPoint(
                x=entry["rank"],
                y=entry["deviation"],
                label=entry["number"],
                is_rejected=bool(entry["rejected"]),
                is_suspect=bool(entry["suspect"]),
            )
            for entry in [bottle | {"rank": place} for place, bottle in enumerate(ranked)]
        ],
        scale=scale.factor,
    )
    title = scale.title("Less the mean")
    return {
        "order": figure(traces, "Bottle number, in filling order", title),
        "ranked": figure(
            list(ranks), "Bottle, from lowest to highest", title, x=category_ticks([each["number"] for each in ranked])
        ),
    }


def stability(result: ResultData, group: str = "", certified: tuple[float, float] | None = None) -> dict[str, Figure]:
    """`certified` is a value and its U."""
    scale, life, shown = scale_of(result), result["shelf_life"], result["groups"].get(group, result)
    time_title = f"({result['time_unit']})" if result["time_unit"] else ""
    reach = max(2 * life, min(1.2 * (result["longest_shelf_life"] or 0), 5 * life))
    lives = [
        line(name, [0, reach], [0, result["u_by_method"][method] * reach / life * scale.factor], dash=dash)
        for method, name, dash in (("full-drift", "Full drift", "solid"), ("half-drift", "Half drift", "dot"))
        if result["significant"] or method == "full-drift"
    ]
    lives += (
        [line("Target", [0, reach], [result["target_u"] * scale.factor] * 2, dash="dash")] if result["target_u"] else []
    )
    lives.append(points("Allowed for", "used", [life], [result["u"] * scale.factor]))
    found = {"life": figure(lives, f"Time allowed for {time_title}", scale.title("u"), height=260)}
    if not result["points"]:
        return found

    # Offsets are small enough to need scaling; values themselves are shown as they are.
    is_offset = all(abs(point["value"]) < 0.05 for point in result["points"])
    factor = scale.factor if is_offset else 1
    curve = shown.get("band", [])
    times = [step["time"] for step in curve] or [0, life]
    traces = [
        band(
            "95 % confidence",
            [s["time"] for s in curve],
            *([(s["value"] + sign * s["half_width"]) * factor for s in curve] for sign in (-1, 1)),
        ),
        line("Fitted line", [s["time"] for s in curve], [s["value"] * factor for s in curve]),
    ]
    if certified:
        low, high = ((certified[0] + sign * certified[1]) * factor for sign in (-1, 1))
        traces.append(
            line(
                "Certified, ± U",
                [times[0], times[-1], None, times[0], times[-1]],
                [low, low, low, high, high],
                dash="dash",
            )
        )
    chosen = [point for point in result["points"] if shown is result or point["group"] == group]
    for trace in series_by_status(
        [
            PlotPoint(
                x=entry["time"],
                y=entry["value"],
                label=entry["name"],
                is_rejected=bool(entry["rejected"]),
                is_suspect=bool(entry["suspect"]),
            )
            for entry in chosen
        ],
        scale=factor,
    ):
        traces.append(trace | ({"name": "Dates contradict its age"} if trace["name"] == "Suspect" else {}))
    bins = shown["bins"]
    errors = [(each["standard_error"] or 0) * factor for each in bins]
    traces.append(
        points(
            "Half-year mean, ± standard error",
            "mark",
            [b["time"] for b in bins],
            [b["mean"] * factor for b in bins],
            u=errors,
        )
    )
    return found | {
        "time": figure(traces, f"Time {time_title}", scale.title("Offset") if is_offset else "Value", height=380)
    }


def certified_value(result: ResultData) -> dict[str, Any]:
    scale, quantities = scale_of(result), result["quantities"]
    reach = max(each["curve"][-1]["months"] for each in quantities)
    traces = [
        line(
            each["name"],
            [step["months"] for step in each["curve"]],
            [step["u"] * scale.factor for step in each["curve"]],
            dash=dash,
        )
        for each, dash in zip(quantities, ("solid", "dot", "dashdot", "longdash", "longdashdot") * 10, strict=False)
    ]
    traces += (
        [line("Target", [0, reach], [result["target_u"] * scale.factor] * 2, dash="dash")] if result["target_u"] else []
    )
    traces.append(
        points(
            "Chosen",
            "used",
            [result["shelf_life_months"]] * len(quantities),
            [each["u"] * scale.factor for each in quantities],
        )
    )
    unit = scale.title("").strip()
    return {
        "life": figure(traces, "Shelf life (months)", scale.title("Combined standard uncertainty"), height=320),
        "budgets": [(each, budget_bars(each["components"], scale=scale.factor, unit=unit)) for each in quantities],
    }
