from collections.abc import Sequence

from laboratory.toolkit.pages.plots import Figure, budget_bars, category_ticks, figure, line, points
from metrology.documents import ResultData
from metrology.ssw.batch import AGREEMENT
from metrology.ssw.effects import FACTORS
from metrology.ssw.kcl import STANDARD_G_KG
from uncertainty.evaluations.plot_parts import PlotPoint, series_by_status

_MASS_FRACTION = "KCl mass fraction (g/kg)"
_MICRO = "(×10⁻⁶)"


def calibration(result: ResultData) -> dict[str, Figure]:
    solutions = result["solutions"]
    used = [entry["mass_fraction_g_kg"] for entry in solutions if not entry["rejected"]]
    ends = [min(used) - 0.02, max(used) + 0.02]
    fitted = [result["z_nt"] + (x - STANDARD_G_KG) / result["slope_g_kg"] for x in ends]
    on_line = [
        line("Fitted line", ends, fitted),
        *series_by_status(
            [
                PlotPoint(
                    x=entry["mass_fraction_g_kg"],
                    y=entry["ratio"],
                    label=entry["name"],
                    is_rejected=bool(entry["rejected"]),
                    is_suspect=bool(entry["suspect"]),
                )
                for entry in solutions
            ]
        ),
        points(f"At {STANDARD_G_KG} g/kg", "mark", [STANDARD_G_KG], [result["z_nt"]]),
    ]
    residuals = series_by_status(
        [
            PlotPoint(
                x=entry["mass_fraction_g_kg"],
                y=entry["residual"],
                label=entry["name"],
                is_rejected=bool(entry["rejected"]),
                is_suspect=bool(entry["suspect"]),
                error_bar=entry["ratio_u"],
            )
            for entry in solutions
        ],
        scale=1e6,
    )
    bottles = series_by_status(
        [
            PlotPoint(
                x=entry["number"],
                y=entry["deviation"],
                label=entry["number"],
                is_rejected=bool(entry["rejected"]),
                is_suspect=bool(entry["suspect"]),
                error_bar=entry["ratio_u"],
            )
            for entry in result["bottles"]
        ],
        scale=1e6,
    )
    return {
        "line": figure(on_line, _MASS_FRACTION, "Conductivity ratio"),
        "residuals": figure(list(residuals), _MASS_FRACTION, f"Residual in ratio {_MICRO}"),
        "bottles": figure(list(bottles), "Bottle number, in filling order", f"Ratio less the mean {_MICRO}"),
        "published": budget_bars(result["budget_published"]["components"], scale=1e6, unit=_MICRO),
        "propagated": budget_bars(result["budget_propagated"]["components"], scale=1e6, unit=_MICRO),
    }


def batch(result: ResultData) -> dict[str, Figure]:
    entries = result["calibrations"]
    places, ends = list(range(len(entries))), [-0.5, len(entries) - 0.5]
    gate = AGREEMENT * 1e6
    traces = [
        line("Limits of agreement", [*ends, None, *ends], [gate, gate, 0, -gate, -gate], dash="dash"),
        points(
            "Calibration, with u",
            "used",
            places,
            [e["deviation"] * 1e6 for e in entries],
            u=[e["u"] * 1e6 for e in entries],
        ),
    ]
    ticks = category_ticks([place + 1 for place in places])
    return {"calibrations": figure(traces, "Calibration", f"K₁₅ less the mean {_MICRO}", x=ticks)}


def _strip(entries: Sequence[ResultData], key: str, levels: Sequence[ResultData]) -> Figure:
    names = [level["name"] for level in levels]
    each = points(
        "Calibration",
        "context",
        [names.index(e[key]) for e in entries],
        [e["residual"] * 1e6 for e in entries],
        [e["batch"] for e in entries],
    )
    means = points("Mean", "mark", range(len(names)), [level["mean_residual"] * 1e6 for level in levels])
    return figure(
        [each, means],
        FACTORS[key][0].upper() + FACTORS[key][1:],
        "K₁₅ less its batch's mean (×10⁻⁶)",
        x=category_ticks(names),
    )


def effects(result: ResultData) -> dict[str, Figure]:
    found = {key: _strip(result["calibrations"], key, result[key]["levels"]) for key in FACTORS}
    if chart := result["control_chart"]:
        lines = [
            each | {"at": each["measured_date"] or place + 1, "rejected": None, "suspect": each["out_of_control"]}
            for place, each in enumerate(chart["points"])
        ]
        xs = [each["at"] for each in lines]
        traces = [
            line("Pooled", xs, [chart["pooled_sd"] * 1e6] * len(xs)),
            line("Control limit", xs, [each["upper_limit"] * 1e6 for each in lines], dash="dash"),
            *series_by_status(
                [
                    PlotPoint(
                        x=entry["at"],
                        y=entry["residual_sd"],
                        label=entry["name"],
                        is_rejected=bool(entry["rejected"]),
                        is_suspect=bool(entry["suspect"]),
                    )
                    for entry in lines
                ],
                scale=1e6,
            ),
        ]
        found["control"] = figure(traces, "Measured", "Residual standard deviation (×10⁻⁶)", y={"rangemode": "tozero"})
    return found
