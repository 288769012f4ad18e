"""What makes a set of Harned cells impossible to evaluate, and what a person should look at in one that is not."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import pairwise

from metrology.documents import DocumentError, Flag, Problem, ResultData, repeats
from metrology.harned.cell import Bath, potential_of
from metrology.harned.document import FURTHEST_K, HarnedDocument, StepName
from metrology.harned.series import STABLE_SD_V
from metrology.results import as_data, sentences
from metrology.rounding import signed
from metrology.tris.literature import far_from_literature

FEWEST_ELECTRODES, FEWEST_MOLALITIES = 2, 4
WIDEST_ELECTRODE_SD_V = 100e-6
STEP_LABELS: dict[StepName, str] = {"electrodes": "electrode check", "acid_series": "acid series", "buffer": "buffer"}
_SAME_MOLALITY = 0.02  # relative: two solutions weighed to one recipe
_SAME_TEMPERATURE_K = 0.05  # E°* moves by 0.34 mV/K, so this is 0.0003 in pH_T
LONGEST_APART = timedelta(days=30)  # the electrodes age, and seawater ages them faster
_SAME_MEDIUM = 0.01  # relative, in the molalities of chloride and of sulfate
_USUAL_ACID_MOL_KG = 0.06
_LARGE_EXTRAPOLATION_V = 200e-6
_STILL_DRIFTING_V_H = 30e-6


def molality_problems(molalities: Sequence[float]) -> Iterator[Problem]:
    """A quadratic through three points fits them exactly, and so says nothing of its own uncertainty."""
    count = bool(molalities) + sum(high > low * (1 + _SAME_MOLALITY) for low, high in pairwise(sorted(molalities)))
    if count < FEWEST_MOLALITIES:
        message = (
            f"The extrapolation needs at least four different HCl molalities that are not rejected, and has {count}."
        )
        yield Problem(("acid_series",), message, missing=True)


def temperature_fault(measured_c: float, nominal_c: float) -> str | None:
    if abs(measured_c - nominal_c) <= FURTHEST_K:
        return None
    return (
        f"{measured_c:g} °C is not the temperature of {nominal_c:g} °C: every step must be within {FURTHEST_K} K of it."
    )


def problems(document: HarnedDocument) -> Iterator[Problem]:
    checked = {cell.name: cell for cell in document.electrodes}
    for index in repeats([cell.name for cell in document.electrodes]):
        yield Problem(("electrodes", index, "name"), "Another electrode has this name.")
    if (count := sum(not cell.rejected for cell in document.electrodes)) < FEWEST_ELECTRODES:
        yield Problem(
            ("electrodes",), f"Their spread needs at least two that are not rejected, and has {count}.", missing=True
        )

    for step, cells in document.cells().items():
        yield from (problem.under("steps", step) for problem in _step_problems(document, step))
        for index, cell in enumerate(cells):
            try:
                potential_of(cell, step)
            except DocumentError as error:
                yield from (problem.under(step, index) for problem in error.problems if not cell.rejected)
            if (name := getattr(cell, "electrode", None)) and not cell.rejected:
                if name not in checked:
                    yield Problem((step, index, "electrode"), f"{name} is not in the electrode check.")
                elif checked[name].rejected:
                    yield Problem((step, index, "electrode"), f"{name} was rejected in the electrode check.")
            elif document.correct_electrodes and step != "electrodes" and not cell.rejected:
                message = "To correct for the electrodes, each cell must name its own."
                yield Problem((step, index, "electrode"), message, missing=True)

    if document.acid_series is not None:
        used = {index: cell for index, cell in enumerate(document.acid_series) if not cell.rejected}
        yield from molality_problems([cell.hcl_molality_mol_kg.value for cell in used.values()])
        for index, acid in used.items():
            if acid.chloride_molality_mol_kg.value < acid.hcl_molality_mol_kg.value:
                yield Problem(("acid_series", index, "chloride_molality_mol_kg"), "This is less than the HCl alone.")
    if document.buffer is not None:
        if all(cell.rejected for cell in document.buffer):
            yield Problem(("buffer",), "At least one cell that is not rejected is required.", missing=True)
        needed = ["chloride_molality_mol_kg", *(["water_mass_fraction"] if document.acid_series else [])]
        yield from (
            Problem((key,), "The buffer needs it.", missing=True) for key in needed if getattr(document, key) is None
        )


def _step_problems(document: HarnedDocument, step: StepName) -> Iterator[Problem]:
    bath = Bath.of(document, step)
    if faults := list(bath.bench.problems()):
        yield from faults
    elif bath.step.temperature_c is not document.temperature_c and (
        fault := temperature_fault(bath.temperature_c, document.temperature_c.value)
    ):
        yield Problem(("temperature_c",), fault)
    own, first = bath.step.electrode_set, Bath.of(document, "electrodes").step.electrode_set
    if own and first and own != first:
        yield Problem(("electrode_set",), f"This step used {own}, but the electrode check was of {first}.")


def name_of(step: StepName, entry: ResultData) -> str:
    if step == "buffer":
        return f"Bottle {entry['bottle']}"
    if step == "acid_series":
        return f"The cell of {entry['solution'] or format(entry['hcl_molality_mol_kg'], 'g') + ' mol/kg HCl'}"
    return f"Electrode {entry['name']}"


def unsettled(sd_v: float, *, is_chosen: bool) -> str:
    """`is_chosen` if it is a person's hour, and not the steadiest of a series."""
    scatter = f"a standard deviation of {sd_v * 1e6:.0f} µV, and the limit is {STABLE_SD_V * 1e6:.0f} µV"
    return (
        f"was not stable: its hour has {scatter}" if is_chosen else f"never settled: its steadiest hour has {scatter}"
    )


def flags(document: HarnedDocument, result: ResultData) -> Iterator[Flag]:
    at = f"at {document.temperature_c.value:g} °C"
    for step, cells in document.cells().items():
        bath = Bath.of(document, step)
        yield from as_data(list(bath.bench.lapse_flags(bath.step.measured_date, prefix=f"{step}-")))
        if abs(apart := bath.temperature_c - result["temperature_c"]) > _SAME_TEMPERATURE_K + 1e-9:
            last = STEP_LABELS[list(document.cells())[-1]]
            message = f"The {STEP_LABELS[step]} {at} was {abs(apart):.3f} K from the temperature of the {last}."
            yield {"code": f"{step}-temperature", "message": f"{message} The limit is {_SAME_TEMPERATURE_K} K."}
        for index, entry in enumerate(result[step]):
            if entry["is_stable"] is False and not entry["rejected"]:
                how = unsettled(entry["sd_v"], is_chosen=not entry["hour"] or entry["hour"]["reason"] is not None)
                yield {"code": f"{step}-{index}-unsettled", "message": f"{name_of(step, entry)}, {at}, {how}."}
        for index, cell in enumerate(cells):
            logged, day = cell.series and cell.series.logged_date, bath.step.measured_date
            if logged and day and abs(logged - day) > LONGEST_APART and not cell.rejected:
                message = (
                    f"{name_of(step, result[step][index])}, {at}, was logged on {logged}, but its run is of {day}."
                )
                yield {"code": f"{step}-{index}-logged", "message": message}
    days = [step.measured_date for step in document.steps.values() if step.measured_date]
    if days and (span := max(days) - min(days)) > LONGEST_APART:
        message = f"The steps were measured {span.days} days apart, in which the electrodes may have drifted."
        yield {"code": "apart", "message": f"{message} The limit is {LONGEST_APART.days} days."}
    yield from _medium_flags(document)
    yield from _doubt_flags(result, at)


def _medium_flags(document: HarnedDocument) -> Iterator[Flag]:
    """Sulfate is what puts E°* on the total scale."""
    for ion, code in (("chloride", "medium"), ("sulfate", "sulfate")):
        key = f"{ion}_molality_mol_kg"
        if not document.buffer or (buffer := getattr(document, key)) is None:
            continue
        media = (getattr(cell, key) for cell in document.acid_series or [] if not cell.rejected)
        others = [acid.value for acid in media if acid and abs(acid.value - buffer.value) > _SAME_MEDIUM * buffer.value]
        if others:
            amounts = f"{others[0]:.4f} mol/kg of {ion} and the buffer {buffer.value:.4f}"
            yield {"code": code, "message": f"The acid series has {amounts}: E°* is of another medium."}


def _doubt_flags(result: ResultData, at: str) -> Iterator[Flag]:
    """What a mistyped potential looks like. The budget does not grow with any of these, so U would hide it."""
    if (u_v := result["u_extrapolation_v"] or 0) > _LARGE_EXTRAPOLATION_V:
        message = f"The extrapolation to E°* {at} is uncertain by {u_v * 1e6:.0f} µV."
        yield {"code": "extrapolation", "message": f"{message} Check that each potential belongs to its solution."}
    for index, entry in enumerate(result["buffer"]):
        if entry["suspect"]:
            message = (
                f"Bottle {entry['bottle']} lies {signed(entry['deviation'], 4)} from the mean of the bottles {at}."
            )
            yield {"code": f"buffer-{index}-outlying", "message": message}
    if remark := far_from_literature(result["literature"]):
        yield {"code": "literature", "message": f"{remark[:-1]} {at}."}


def warnings(document: HarnedDocument, result: ResultData) -> Iterator[str]:
    if (spread_v := result["electrode_sd_v"]) > WIDEST_ELECTRODE_SD_V:
        furthest = ", ".join(
            f"{entry['name']} ({signed(entry['deviation_v'] * 1e6, 0)} µV)"
            for entry in result["electrodes"]
            if entry["suspect"]
        )
        yield (
            f"The electrodes have a standard deviation of {spread_v * 1e6:.0f} µV, above 100 µV. Furthest out: "
            f"{furthest}."
        )
    shift = result["electrode_shift"]
    if shift is not None and not document.correct_electrodes and abs(shift) > result["u"]:
        yield (
            f"Correcting each cell for its electrode's offset would move pH_T by {signed(shift, 4)}, which is more "
            "than u. If the electrodes keep their offsets, turn that correction on."
        )
    for step in document.cells():
        yield from sentences(Bath.of(document, step).bench.unit_warnings())
    if any(
        entry["hcl_molality_mol_kg"] > _USUAL_ACID_MOL_KG for entry in result["acid_series"] if not entry["rejected"]
    ):
        yield "An HCl molality is well above the 0.01 to 0.05 mol/kg of the method."
    for step in document.cells():
        for entry in result[step]:
            drift = entry["hour"]["drift_v_h"] if entry["hour"] else 0
            if entry["is_stable"] and not entry["rejected"] and abs(drift) > _STILL_DRIFTING_V_H:
                yield (
                    f"{name_of(step, entry)} counts as stable, but still drifts by {signed(drift * 1e6, 0)} µV an hour."
                )
    if missing := result["missing_components"]:
        yield f"No uncertainty is given for these, so u is too small: {'; '.join(missing)}."
