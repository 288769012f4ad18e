"""The plots of an accelerated study's result. They only draw what the result holds."""

import math
from typing import Any

from laboratory.toolkit.pages.plots import Figure, figure, line, points, track
from metrology.studies.arrhenius import ArrheniusResult
from metrology.studies.arrhenius.evaluation import inverse_kelvin
from metrology.studies.arrhenius.result import AgedPoint, Rate
from uncertainty.studies.figures import ValueFormat, value_scale


def _thousand_over_t(temperature_c: float) -> float:
    return 1000 * inverse_kelvin(temperature_c)


def _rate_points(name: str, style: str, rates: list[Rate]) -> dict[str, Any]:
    rates = [rate for rate in rates if rate.slope]
    xs = [_thousand_over_t(rate.temperature_c) for rate in rates]
    ys = [math.log(abs(rate.slope)) for rate in rates]
    return points(name, style, xs, ys, [f"{rate.temperature_c:g} °C" for rate in rates])


def _arrhenius_plot(result: ArrheniusResult) -> Figure:
    xs = [_thousand_over_t(point.temperature_c) for point in result.line]
    storage = f"Storage at {result.storage_temperature_c:g} °C"
    traces = [
        line("Fitted line", xs, [point.ln_rate for point in result.line]),
        line("Cautious 95 % bound", xs, [point.ln_rate_upper for point in result.line], dash="dash"),
        _rate_points("Used", "used", [rate for rate in result.rates if rate.used]),
        _rate_points("Not used", "rejected", [rate for rate in result.rates if not rate.used]),
        points(storage, "mark", [_thousand_over_t(result.storage_temperature_c)], [math.log(result.rate)]),
    ]
    return figure(traces, "1000 K / T", f"ln of the rate per {result.time_unit.removesuffix('s')}", height=340)


def _against_time(result: ArrheniusResult) -> Figure:
    scale = value_scale([point.value for point in result.points], result.unit)

    def places(aged: list[AgedPoint]) -> tuple[list[float], list[float]]:
        return [point.time for point in aged], [point.value * scale.factor for point in aged]

    counted = [point for point in result.points if not point.rejected]
    traces = [points("Reference", "context", *places([point for point in counted if point.time == 0]))]
    for place, rate in enumerate(result.rates):
        aged = [point for point in counted if point.time > 0 and point.temperature_c == rate.temperature_c]
        traces.append(track(f"{rate.temperature_c:g} °C", place, *places(aged), size=7) | {"mode": "markers"})
        times = [rate.duration * step / 10 for step in range(11)]
        fitted = [math.exp(rate.intercept + rate.slope * time) * scale.factor for time in times]
        traces.append(line("", times, fitted) | {"showlegend": False})
    traces.append(points("Rejected", "rejected", *places([point for point in result.points if point.rejected])))
    return figure(traces, f"Time ({result.time_unit})", scale.title("Value"), height=340)


def accelerated_plots(result: ArrheniusResult) -> dict[str, Figure]:
    """The results against time at each temperature, and the Arrhenius line through their rates."""
    return {"time": _against_time(result), "arrhenius": _arrhenius_plot(result)}


def accelerated_context(result: ArrheniusResult) -> dict[str, Any]:
    values = [point.value for point in result.points]
    return {"value_format": ValueFormat.of(values, (max(values) - min(values)) / 100, result.unit)}
