from laboratory.toolkit.pages.plots import Figure, budget_bars, category_ticks, figure, line, points
from metrology.budget import COVERAGE_FACTOR
from metrology.documents import ResultData
from uncertainty.evaluations.plot_parts import PlotPoint, series_by_status

_CURVE_POINTS = 40


def preparation(result: ResultData) -> dict[str, Figure]:
    components = result["chloride_budget"]["components"]
    return {"chloride": budget_bars(components, scale=1e6, unit="(µmol/kg)")} if components else {}


def _extrapolation(result: ResultData) -> Figure:
    cells = [cell | {"bar": COVERAGE_FACTOR * (cell["u_e_prime_v"] or 0)} for cell in result["acid_series"]]
    highest = max(cell["hcl_molality_mol_kg"] for cell in cells)
    molalities = [highest * step / _CURVE_POINTS for step in range(_CURVE_POINTS + 1)]
    curve = [1e3 * sum(c * b**power for power, c in enumerate(result["coefficients"])) for b in molalities]
    traces = [
        line("Quadratic", molalities, curve),
        *series_by_status(
            [
                PlotPoint(
                    x=entry["hcl_molality_mol_kg"],
                    y=entry["e_prime_v"],
                    label=entry["solution"],
                    is_rejected=bool(entry["rejected"]),
                    is_suspect=bool(entry["suspect"]),
                    error_bar=entry["bar"],
                )
                for entry in cells
            ],
            scale=1e3,
        ),
        points("E°*", "mark", [0], [1e3 * result["e0_star_v"]], u=[1e3 * COVERAGE_FACTOR * result["u_e0_star_v"]]),
    ]
    return figure(traces, "HCl molality (mol/kg)", "E′ (mV), with U", x={"zeroline": False})


def harned(result: ResultData) -> dict[str, Figure]:
    places = [entry | {"place": place} for place, entry in enumerate(result["electrodes"])]
    names = category_ticks([entry["name"] for entry in places])
    electrodes = series_by_status(
        [
            PlotPoint(
                x=entry["place"],
                y=entry["deviation_v"],
                label=entry["name"],
                is_rejected=bool(entry["rejected"]),
                is_suspect=bool(entry["suspect"]),
                error_bar=entry["measured_u_v"],
            )
            for entry in places
        ],
        scale=1e6,
    )
    found = {"electrodes": figure(list(electrodes), "Electrode", "E° less the mean (µV)", x=names, height=260)}
    if result["acid_series"]:
        found["extrapolation"] = _extrapolation(result)
        found["e0_star"] = budget_bars(result["e0_star_budget"]["components"], scale=1e6, unit="(µV)")
    if result["buffer"]:
        quantity = "pH_T" if result["ph_t"] else "Acidity function"
        bottles = series_by_status(
            [
                PlotPoint(
                    x=entry["bottle"],
                    y=entry["deviation"],
                    label=entry["electrode"],
                    is_rejected=bool(entry["rejected"]),
                    is_suspect=bool(entry["suspect"]),
                )
                for entry in result["buffer"]
            ],
            scale=1e3,
        )
        found["bottles"] = figure(
            list(bottles), "Bottle number, in filling order", f"{quantity} less the mean (×10⁻³)", height=260
        )
    if result["budget"]:
        found["budget"] = budget_bars(result["budget"]["components"], scale=1e3, unit="(×10⁻³)")
    return found


def batch(result: ResultData) -> dict[str, Figure]:
    entries = result["temperatures"]
    temperatures = [entry["temperature_c"] for entry in entries]
    measured = [
        line("DelValls and Dickson", temperatures, [entry["literature"]["ph_t"] for entry in entries], dash="dash"),
        points("This batch", "used", temperatures, [entry["ph_t"] for entry in entries]),
    ]
    differences = [1e3 * entry["literature"]["difference"] for entry in entries]
    apart = points("With U", "used", temperatures, differences, u=[1e3 * entry["expanded_u"] for entry in entries])
    return {
        "ph": figure(measured, "Temperature (°C)", "pH_T"),
        "difference": figure([apart], "Temperature (°C)", "Less the published pH_T (×10⁻³), with U"),
    }
