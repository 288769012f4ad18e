"""The three steps of a Harned cell measurement, with their budgets: the `harned-cell` kind of document."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean, median, stdev

import numpy as np

from metrology import monte_carlo
from metrology.budget import BudgetLine, combine, expand
from metrology.documents import DocumentError, Measured, ResultData, messages, refuse
from metrology.harned import checks
from metrology.harned.cell import USES, Bath, acidity, apparent_potential_v, potential_of, standard_potential_v
from metrology.harned.document import (
    ACTIVITY_COEFFICIENT_AT_25,
    CHECK_MOLALITY_MOL_KG,
    AcidCell,
    HarnedDocument,
    MeasuredCell,
    StepName,
)
from metrology.harned.series import is_stable
from metrology.monte_carlo import MonteCarloCheck
from metrology.numeric import Real, log10
from metrology.propagation import Deviates, Model, Source, contributions, exact, vary
from metrology.results import as_data, sentences
from metrology.tris.literature import comparison

METHOD_VERSION = "2"
_STAR, _HCL, _CHLORIDE, _WATER = "Standard potential E°*", "HCl molality", "Chloride molality", "Water mass fraction"
_SUSPECT_BOTTLE = 3  # times the electrodes' spread, which is most of what sets cells apart
_LEAST_SUSPECT = 0.002
_ONLY_WITH_ACID = ("e0_star_v", "u_e0_star_v", "u_extrapolation_v", "coefficients", "e0_star_budget", "e_prime_budget")
_ONLY_WITH_BUFFER = ("acidity_function", "acidity_function_u", "sd")
_ONLY_WITH_BOTH = (
    "ph_t",
    "u",
    "shared_u",
    "electrode_shift",
    "k",
    "expanded_u",
    "statement",
    "budget",
    "literature",
    "monte_carlo",
)


def _entry(cell: MeasuredCell, step: StepName, bath: Bath) -> ResultData:
    """What every cell shows. One that is rejected may have no potential."""
    entry = cell.model_dump(include={"name", "electrode", "solution", "bottle", "rejected"}) | {"suspect": False}
    try:
        potential = potential_of(cell, step)
    except DocumentError:
        return entry | dict.fromkeys(("measured_v", "measured_u_v", "sd_v", "is_stable", "hour", "p_h2", "emf_v"))
    hour = None
    if potential.hour and cell.series:
        hour = potential.hour._asdict() | {"reason": cell.series.reason, "name": cell.series.name}
    return entry | {
        "measured_v": bath.bench.corrected("voltmeter", potential.mean),
        "measured_u_v": bath.potential_u_v(potential),
        "sd_v": potential.sd_v,
        "is_stable": None if potential.sd_v is None else is_stable(potential.sd_v),
        "hour": hour,
        "p_h2": bath.hydrogen_pressure(cell.pressure_pa),
        "emf_v": bath.emf_v(potential, cell.pressure_pa),
    }


def _used(entries: Sequence[ResultData]) -> list[ResultData]:
    return [entry for entry in entries if not entry["rejected"]]


def _electrodes(document: HarnedDocument) -> ResultData:
    bath = Bath.of(document, "electrodes")
    molality = document.check_molality_mol_kg or Measured(value=CHECK_MOLALITY_MOL_KG)
    coefficient = document.activity_coefficient or Measured(value=ACTIVITY_COEFFICIENT_AT_25)
    entries = [_entry(cell, "electrodes", bath) for cell in document.electrodes]
    for entry in entries:
        entry["e0_v"] = entry["emf_v"] and standard_potential_v(
            entry["emf_v"], bath.slope_v, molality.value, coefficient.value
        )
    potentials = [entry["e0_v"] for entry in _used(entries)]
    mean_v, sd_v = fmean(potentials), stdev(potentials)
    for entry in entries:
        entry["deviation_v"] = entry["e0_v"] and entry["e0_v"] - mean_v
    if sd_v > checks.WIDEST_ELECTRODE_SD_V:
        furthest_v = max(abs(entry["deviation_v"]) for entry in _used(entries))
        for entry in _used(entries):
            entry["suspect"] = abs(entry["deviation_v"]) >= min(sd_v, 0.999 * furthest_v)
    return {"electrodes": entries, "e0_v": mean_v, "electrode_sd_v": sd_v, "activity_coefficient": coefficient.value}


def _offset_v(entry: ResultData, so_far: ResultData) -> float:
    """The E° of a cell's electrode less the mean of the set; 0 if that is not known."""
    deviations_v = {each["name"]: each["deviation_v"] for each in so_far["electrodes"]}
    return deviations_v.get(entry["electrode"]) or 0.0


def _corrected_entries(document: HarnedDocument, step: StepName, so_far: ResultData) -> list[ResultData]:
    """The cells of a later step, each with what is taken off its potential for its electrode."""
    bath = Bath.of(document, step)
    entries = [_entry(cell, step, bath) for cell in document.cells()[step]]
    for entry in entries:
        entry["electrode_offset_v"] = _offset_v(entry, so_far) if document.correct_electrodes else 0.0
    return entries


def _electrode_shift(buffer: Sequence[ResultData], so_far: ResultData, slope_v: float) -> float:
    """pH_T with `correct_electrodes`, less pH_T without. Both the extrapolation and the mean are linear."""
    acids = _used(so_far["acid_series"])
    molalities = [entry["hcl_molality_mol_kg"] for entry in acids]
    coefficients, _ = _extrapolate(molalities, [_offset_v(entry, so_far) for entry in acids])
    buffer_offset_v = fmean(_offset_v(entry, so_far) for entry in _used(buffer))
    return (coefficients[0] - buffer_offset_v) / slope_v


def _e_prime_model(cell: AcidCell, bath: Bath, offset_v: float) -> Model:
    potential = potential_of(cell, "acid_series")

    def model(deviates: Deviates) -> Real:
        varied = bath.varied(deviates)
        return apparent_potential_v(
            varied.emf_v(potential, cell.pressure_pa) - offset_v,
            varied.slope_v,
            vary(cell.hcl_molality_mol_kg, Source(_HCL), deviates),
            vary(cell.chloride_molality_mol_kg, Source(_CHLORIDE), deviates),
        )

    return model


def _budget(model: Model) -> ResultData:
    return as_data(combine([BudgetLine(name, u) for name, u in contributions(model).items()]))


def _extrapolate(molalities: Sequence[float], potentials_v: Sequence[float]) -> tuple[list[float], float]:
    """An unweighted quadratic, constant term first, and the standard error of that term."""
    scale, offset_v = max(molalities), fmean(potentials_v)
    design = np.vander(np.array(molalities) / scale, 3, increasing=True)
    inverse = np.linalg.pinv(design)
    fitted = inverse @ (centred := np.array(potentials_v) - offset_v)
    residual_sd = math.hypot(*(centred - design @ fitted)) / math.sqrt(len(molalities) - 3)
    coefficients = [float(fitted[0] + offset_v), float(fitted[1] / scale), float(fitted[2] / scale**2)]
    return coefficients, residual_sd * math.hypot(*inverse[0])


def _acid_series(document: HarnedDocument, cells: Sequence[AcidCell], so_far: ResultData) -> tuple[ResultData, Model]:
    """With the model of E°*: its three parts (eq. 6), independent of everything in the buffer's cell."""
    bath = Bath.of(document, "acid_series")
    entries, models = _corrected_entries(document, "acid_series", so_far), {}
    for index, (cell, entry) in enumerate(zip(cells, entries, strict=True)):
        entry |= {"hcl_molality_mol_kg": cell.hcl_molality_mol_kg.value, "e_prime_v": None, "u_e_prime_v": None}
        entry["chloride_molality_mol_kg"] = cell.chloride_molality_mol_kg.value
        if entry["emf_v"]:
            models[index] = _e_prime_model(cell, bath, entry["electrode_offset_v"])
            entry |= {"e_prime_v": models[index](exact), "u_e_prime_v": _budget(models[index])["u"]}
    used = _used(entries)
    coefficients, u_fit_v = _extrapolate(
        *([entry[key] for entry in used] for key in ("hcl_molality_mol_kg", "e_prime_v"))
    )
    for entry in entries:
        on_curve_v = float(np.polyval(coefficients[::-1], entry["hcl_molality_mol_kg"]))
        entry["residual_v"] = entry["e_prime_v"] and entry["e_prime_v"] - on_curve_v

    lowest = min(used, key=lambda entry: (entry["hcl_molality_mol_kg"], -entry["u_e_prime_v"]))
    lowest_model = models[entries.index(lowest)]
    fit = BudgetLine("Extrapolation", u_fit_v, len(used) - 3)
    spread = BudgetLine("Spread of the electrodes", so_far["electrode_sd_v"], len(_used(so_far["electrodes"])) - 1)
    budget = as_data(combine([fit, spread, BudgetLine("E′ at the lowest molality", lowest["u_e_prime_v"])]))

    def model(deviates: Deviates) -> Real:
        def inside(source: Source) -> Real:
            return deviates(Source(_STAR, source.group))

        scatter_v = sum(line.u * inside(Source(line.name)) for line in (fit, spread))
        return coefficients[0] + scatter_v + (lowest_model(inside) - lowest["e_prime_v"])

    return {
        "acid_series": entries,
        "e0_star_v": coefficients[0],
        "coefficients": coefficients,
        "u_extrapolation_v": u_fit_v,
        "u_e0_star_v": budget["u"],
        "e0_star_budget": budget,
        "e_prime_budget": _budget(lowest_model),
    }, model


def _buffer(document: HarnedDocument, so_far: ResultData, star_model: Model | None) -> ResultData:
    chloride, fraction, cells = document.chloride_molality_mol_kg, document.water_mass_fraction, document.buffer
    assert chloride is not None and cells is not None
    bath = Bath.of(document, "buffer")
    entries = _corrected_entries(document, "buffer", so_far)
    # The least certain potential stands for all: the cells share every other error, so a mean would not reduce it.
    worst = cells[entries.index(max(_used(entries), key=lambda entry: entry["measured_u_v"]))]
    potential = potential_of(worst, "buffer")

    def against(reference: Model, deviates: Deviates) -> Real:
        varied = bath.varied(deviates)
        molality = vary(chloride, Source(_CHLORIDE), deviates)
        return acidity(varied.emf_v(potential, worst.pressure_pa), reference(deviates), varied.slope_v, molality)

    checked = {entry["name"]: entry for entry in so_far["electrodes"] if entry["e0_v"]}
    for entry in entries:
        e0_v = checked.get(entry["electrode"], so_far)["e0_v"]
        entry["acidity_function"] = entry["emf_v"] and acidity(entry["emf_v"], e0_v, bath.slope_v, chloride.value)
        entry["ph_t"] = None
    e0_u_v = checked[worst.electrode]["measured_u_v"] if worst.electrode else so_far["electrode_sd_v"]
    function_budget = _budget(lambda deviates: against(lambda d: so_far["e0_v"] + e0_u_v * d(Source("E°")), deviates))
    result = {
        "buffer": entries,
        "acidity_function": fmean(entry["acidity_function"] for entry in _used(entries)),
        "acidity_function_u": function_budget["u"],
    }
    if star_model is None or fraction is None:
        return result | _scatter(entries, "acidity_function", so_far["electrode_sd_v"] / bath.slope_v)

    for entry in entries:
        if entry["emf_v"]:
            corrected_v = entry["emf_v"] - entry["electrode_offset_v"]
            against_star = acidity(corrected_v, so_far["e0_star_v"], bath.slope_v, chloride.value)
            entry["ph_t"] = against_star - log10(fraction.value)
    ph_t = fmean(entry["ph_t"] for entry in _used(entries))
    worst_entry = entries[cells.index(worst)]
    to_mean = ph_t - worst_entry["ph_t"] - worst_entry["electrode_offset_v"] / bath.slope_v

    def model(deviates: Deviates) -> Real:
        return against(star_model, deviates) - log10(vary(fraction, Source(_WATER), deviates)) + to_mean

    star_dof = so_far["e0_star_budget"]["effective_dof"]
    lines = [BudgetLine(name, u, star_dof if name == _STAR else None) for name, u in contributions(model).items()]
    budget = as_data(combine(sorted(lines, key=lambda line: -line.u)))
    request = document.monte_carlo
    return result | {
        "ph_t": ph_t,
        **as_data(expand(ph_t, budget["u"])),
        # Another run reads new cells, but may share E°*, the buffer's composition and every instrument.
        "shared_u": math.hypot(*(line.u for line in lines if line.name != USES["voltmeter"].label)),
        "electrode_shift": _electrode_shift(entries, so_far, bath.slope_v),
        **_scatter(entries, "ph_t", so_far["electrode_sd_v"] / bath.slope_v),
        "budget": budget,
        "literature": comparison(ph_t, document.nominal_salinity, bath.temperature_c),
        "monte_carlo": as_data(monte_carlo.check(model, request, value=ph_t, u=budget["u"])) if request else None,
    }


def _scatter(entries: list[ResultData], key: str, expected_sd: float) -> ResultData:
    """Marks each bottle with its distance from the mean."""
    values = [entry[key] for entry in _used(entries)]
    limit = max(_SUSPECT_BOTTLE * expected_sd, _LEAST_SUSPECT)
    for entry in entries:
        entry["deviation"] = entry[key] and entry[key] - fmean(values)
        entry["suspect"] = not entry["rejected"] and abs(entry[key] - median(values)) > limit
    return {"sd": stdev(values) if len(values) > 1 else None}


def _missing(document: HarnedDocument) -> Iterator[str]:
    for key, name in (("hcl_molality_mol_kg", _HCL), ("chloride_molality_mol_kg", _CHLORIDE)):
        if any(getattr(cell, key).u is None for cell in document.acid_series or []):
            yield f"{name} of the acid series"
    for measured, name in ((document.chloride_molality_mol_kg, _CHLORIDE), (document.water_mass_fraction, _WATER)):
        if document.buffer and measured and measured.u is None:
            yield f"{name} of the buffer"


def evaluate(document: HarnedDocument) -> ResultData:
    refuse(checks.problems(document))
    last = Bath.of(document, list(document.cells())[-1])
    result: ResultData = dict.fromkeys((*_ONLY_WITH_ACID, *_ONLY_WITH_BUFFER, *_ONLY_WITH_BOTH)) | _electrodes(document)
    result |= {"temperature_c": last.temperature_c, "nernst_slope_v": last.slope_v, "acid_series": [], "buffer": []}
    result["correct_electrodes"] = document.correct_electrodes
    star_model = None
    if document.acid_series:
        found, star_model = _acid_series(document, document.acid_series, result)
        result |= found
    if document.buffer:
        result |= _buffer(document, result, star_model)
    result |= {"figures": list(as_data(list(last.bench.figures()))), "missing_components": list(_missing(document))}
    result["flags"] = list(checks.flags(document, result))
    warnings = [
        *messages(result["flags"]),
        *checks.warnings(document, result),
        *sentences(monte_carlo.warnings_from(result["monte_carlo"] and MonteCarloCheck(**result["monte_carlo"]))),
    ]
    return result | {"warnings": list(dict.fromkeys(warnings))}
