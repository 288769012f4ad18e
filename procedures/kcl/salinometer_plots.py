from laboratory.toolkit.pages.plots import Figure, figure, line, points
from metrology.documents import ResultData
from metrology.salinity import salinity_from_k15


def run(result: ResultData) -> dict[str, Figure]:
    used = [entry for entry in result["samples"] if entry["counts"]]
    standards, samples = ([entry for entry in used if entry["is_standard"] is which] for which in (True, False))
    ends = [pick(used, key=lambda entry: entry["time"]) for pick in (min, max)]
    span, time_title = (
        [end["time"] for end in ends],
        "Hours from the start" if result["is_timed"] else "Place in the run",
    )
    traces = [
        line("Applied", span, [1e6 * end.get("standard_offset", end["correction"]) for end in ends]),
        line("The last opening standard alone", span, [1e6 * result["constant_correction"]] * 2, dash="dot"),
    ]
    for name, style, is_suspect in (("Standards", "used", False), ("Far from the others", "suspect", True)):
        some = [entry for entry in standards if entry["suspect"] is is_suspect]
        traces.append(points(name, style, [e["time"] for e in some], [1e6 * e["offset"] for e in some]))
    effects = [1e3 * entry["drift_effect"] for entry in samples]
    changed = points("Samples", "used", [e["time"] for e in samples], effects, [e["name"] for e in samples])
    checked = result["linearity"]
    x, y, bars = (
        [scale * each[key] for each in checked]
        for key, scale in (("expected_salinity", 1), ("error_rt", 1e6), ("u_rt", 2e6))
    )
    made = [points("Made by weighing", "used", x, y, [each["name"] for each in checked], bars)]
    return {
        "correction": figure(traces, time_title, "Correction to Rt (×10⁻⁶)"),
        "effect": figure([changed], time_title, "Change in salinity (×10⁻³)"),
        "linearity": figure(
            [*made, points("The standard", "mark", [salinity_from_k15(result["standard_k15"])], [0])],
            "Expected salinity",
            "Rt less the expected (×10⁻⁶), with U",
        ),
    }
