"""Spectrophotometric pH_T: the `spectro-ph` kind of document."""

from collections.abc import Iterator, Sequence
from functools import partial
from statistics import fmean, median, stdev
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from metrology import bench
from metrology.bench import Use
from metrology.documents import (
    Day,
    Flag,
    Measured,
    Name,
    Part,
    Problem,
    Reason,
    ResultData,
    Whole,
    messages,
    refuse,
    required,
    within,
)
from metrology.instruments import Instrument
from metrology.numeric import Real
from metrology.propagation import Deviates, Source, exact, vary
from metrology.results import as_data
from metrology.rounding import signed
from metrology.tris.dye import EQUATIONS, Equation, ph_from_ratio, ratio_limits
from metrology.tris.literature import Salinity, Temperature, comparison, far_from_literature, u_from_inputs

METHOD_VERSION = "2"
MOST_SAMPLES = 100
WAVELENGTHS = ("a434", "a578", "a730")
Role: TypeAlias = Literal["spectrophotometer", "cell_thermometer"]
USES = {"spectrophotometer": Use("Absorbances", 0, "A", 0.1), "cell_thermometer": Use("Cell temperature", 0, "°C", 5)}
_LEAST_ABSORBANCE, _USUAL_ABSORBANCES = 1e-3, (0.05, 2.0)
_LARGE_BASELINE, _LARGE_PERTURBATION, _FAR_FROM_OTHERS = 0.01, 0.02, 0.02


def _absorbance_slip(value: float) -> str:
    if 5 < value <= 100:
        return "That looks like per cent transmittance: enter the absorbance."
    return ""


Absorbance = Annotated[Measured, *within(-1, 5, slip=_absorbance_slip)]


class SpectroBench(bench.Bench):
    uses = USES


class Absorbances(Part):
    a434: Absorbance
    a578: Absorbance
    a730: Absorbance


class Filling(Part):
    """The absorbances of one filling of the cell, with the dye in it."""

    a434: Absorbance | None = None
    a578: Absorbance | None = None
    a730: Absorbance | None = None
    blank: Absorbances | None = Field(default=None, description="The sample before any dye, unless already taken off.")
    second_addition: Absorbances | None = None
    temperature_c: Temperature | None = Field(default=None, description="In the cell.")


class SpectroSample(Filling):
    name: Name | None = None
    bottle: Whole | None = Field(default=None, ge=1, le=10**9)
    rejected: Reason | None = None


class Dye(Part):
    name: Name
    is_purified: bool = True
    expiry_date: Day | None = None


class SpectroDocument(Filling):
    """One filling at the top level, or several as `samples`, for which `temperature_c` is then the default."""

    kind: Literal["spectro-ph"]
    equation: Equation = "liu-2011"
    salinity: Salinity
    samples: list[SpectroSample] | None = Field(default=None, min_length=1, max_length=MOST_SAMPLES)
    second_to_first_addition: float = Field(default=1, ge=0.1, le=10, description="The ratio of their volumes.")
    is_tris: bool = Field(default=False, description="Compare with DelValls and Dickson.")
    dye: Dye | None = None
    instruments: dict[Role, Instrument] = {}
    batch: Name | None = None
    operator: Name | None = None
    measured_date: Day | None = None


def _net(at: SpectroBench, read: Filling | Absorbances, blank: Absorbances | None, key: str) -> list[Real]:
    return [
        at.read("spectrophotometer", getattr(read, name), f"{key}/{name}")
        - (at.read("spectrophotometer", getattr(blank, name), f"blank/{name}") if blank else 0)
        for name in WAVELENGTHS
    ]


def _ratios(document: SpectroDocument, sample: Filling, at: SpectroBench) -> tuple[Real, Real | None, Real]:
    """R after the first addition, after the second, and extrapolated to no dye."""

    def ratio(read: Filling | Absorbances, key: str) -> Real:
        a434, a578, a730 = _net(at, read, sample.blank, key)
        return (a578 - a730) / (a434 - a730)

    first = ratio(sample, "first")
    if sample.second_addition is None:
        return first, None, first
    second = ratio(sample.second_addition, "second")
    return first, second, first - (second - first) / document.second_to_first_addition


def _temperature_c(document: SpectroDocument, sample: Filling, at: SpectroBench) -> Real:
    reading = sample.temperature_c or document.temperature_c
    assert reading is not None
    return at.read("cell_thermometer", reading)


def _ph_t(document: SpectroDocument, sample: Filling, deviates: Deviates) -> Real:
    at = SpectroBench(document.instruments, deviates)
    # A square root has no slope at zero, so fresh water's salinity is not varied.
    salinity = vary(document.salinity, Source("Salinity"), deviates if document.salinity.value else exact)
    return ph_from_ratio(
        _ratios(document, sample, at)[2], salinity, _temperature_c(document, sample, at), document.equation
    )


def sample_problems(document: SpectroDocument, sample: Filling) -> Iterator[Problem]:
    missing = [key for key in WAVELENGTHS if getattr(sample, key) is None]
    missing += [] if sample.temperature_c or document.temperature_c else ["temperature_c"]
    if missing:
        yield from (required(key) for key in missing)
        return
    at = SpectroBench(document.instruments)
    for path, read in (((), sample), (("second_addition",), sample.second_addition)):
        net = _net(at, read, sample.blank, "") if read else []
        for key, absorbance in zip(WAVELENGTHS[:2], net, strict=False):
            if absorbance - net[2] < _LEAST_ABSORBANCE:
                yield Problem((*path, key), "This is no more than the blank and the baseline, a730: was the dye added?")
                return
    first, _, ratio = _ratios(document, sample, at)
    acid, base = ratio_limits(document.salinity.value, _temperature_c(document, sample, at))
    for parents, value in (((), first), (("second_addition",), ratio)):
        if not acid < value < base:
            message = (
                f"The ratio of a578 to a434 comes to {value:.4g}, and the dye can give only {acid:.4f} to {base:.1f}."
            )
            yield Problem((*parents, "a578"), message)
            return


def sample_result(document: SpectroDocument, sample: Filling) -> ResultData:
    """For a filling that has no problems."""
    at, salinity = SpectroBench(document.instruments), document.salinity.value
    first, second, ratio = _ratios(document, sample, at)
    temperature_c, ph_t = _temperature_c(document, sample, at), _ph_t(document, sample, exact)
    perturbation = ph_from_ratio(first, salinity, temperature_c, document.equation) - ph_t
    net = _net(at, sample, sample.blank, "")
    remarks = [flag.message for flag in EQUATIONS[document.equation].validity.flags(salinity, temperature_c)]
    if not all(_USUAL_ABSORBANCES[0] <= absorbance - net[2] <= _USUAL_ABSORBANCES[1] for absorbance in net[:2]):
        remarks.append("An absorbance is outside {} to {}, where it is less precise.".format(*_USUAL_ABSORBANCES))
    if sample.blank and abs(net[2]) > _LARGE_BASELINE:
        remarks.append(f"The baseline at 730 nm moved by {net[2]:.3f} from the blank. Look for a bubble.")
    if abs(perturbation) > _LARGE_PERTURBATION:
        remarks.append(
            f"The dye moved pH_T by {signed(perturbation, 3)}. Check the second addition, and the dye's own pH."
        )
    published = comparison(ph_t, salinity if document.is_tris else None, temperature_c)
    return {
        "temperature_c": temperature_c,
        "first_ratio": first,
        "second_ratio": second,
        "ratio": ratio,
        "ph_t": ph_t,
        "dye_perturbation": None if second is None else perturbation,
        "u_from_inputs": u_from_inputs(partial(_ph_t, document, sample)),
        "literature_difference": published and published.difference,
        "remarks": remarks,
    }


def _problems(document: SpectroDocument) -> Iterator[Problem]:
    yield from SpectroBench(document.instruments).problems()
    if document.samples is None:
        yield from sample_problems(document, document)
        return
    for key in (*WAVELENGTHS, "blank", "second_addition"):
        if getattr(document, key):
            yield Problem((key,), "With samples, each has its own absorbances.")
    for index, sample in enumerate(document.samples):
        if not sample.rejected:
            yield from (problem.under("samples", index) for problem in sample_problems(document, sample))
    if all(sample.rejected for sample in document.samples):
        yield Problem(("samples",), "At least one sample that is not rejected is required.")


def _flags(document: SpectroDocument, used: list[ResultData]) -> Iterator[Flag]:
    for entry in used:
        validity = EQUATIONS[document.equation].validity
        yield from as_data(list(validity.flags(document.salinity.value, entry["temperature_c"])))
    yield from as_data(list(SpectroBench(document.instruments).lapse_flags(document.measured_date)))
    if (dye := document.dye) and not dye.is_purified:
        yield {"code": "dye", "message": f"{dye.name} is not purified, and the equations hold for purified dye only."}
    if dye and dye.expiry_date and document.measured_date and dye.expiry_date < document.measured_date:
        yield {"code": "dye-expiry", "message": f"{dye.name} had expired, on {dye.expiry_date}."}


def _outlying(entries: list[ResultData]) -> Iterator[str]:
    used = {place: entry for place, entry in enumerate(entries, 1) if not entry["rejected"]}
    middle = median(entry["ph_t"] for entry in used.values())
    for place, entry in used.items():
        if abs(off := entry["ph_t"] - middle) > _FAR_FROM_OTHERS:
            name = entry["name"] or f"Filling {place}"
            yield f"{name} lies {signed(off, 3)} from the median. Check its temperature, and that a434 is not a578."


def evaluate(document: SpectroDocument) -> ResultData:
    refuse(_problems(document))
    samples: Sequence[Filling] = document.samples or [document]
    entries: list[ResultData] = [
        {"name": None, "bottle": None, "rejected": None}
        | sample.model_dump(include={"name", "bottle", "rejected"})
        | ({"ph_t": None} if any(sample_problems(document, sample)) else sample_result(document, sample))
        for sample in samples
    ]
    used = [entry for entry in entries if not entry["rejected"]]
    flags = list({flag["code"]: flag for flag in _flags(document, used)}.values())
    warnings = messages(flags)
    for entry in used:
        name = f"{entry['name']}: " if entry["name"] else ""
        warnings += [name + remark for remark in entry["remarks"] if remark not in warnings]
    temperatures = [entry["temperature_c"] for entry in used]
    if max(temperatures) - min(temperatures) > 0.2:
        warnings.append("The samples were more than 0.2 K apart, so their scatter is partly that of the temperature.")
    ph_t, temperature_c = fmean(entry["ph_t"] for entry in used), fmean(temperatures)
    published = comparison(ph_t, document.salinity.value if document.is_tris else None, temperature_c)
    warnings += [*_outlying(entries), *filter(None, [far_from_literature(published)])]
    return {
        "equation": document.equation,
        "ph_t": ph_t,
        "sd": stdev(entry["ph_t"] for entry in used) if len(used) > 1 else None,
        "temperature_c": temperature_c,
        "ratio": fmean(entry["ratio"] for entry in used),
        "u_from_inputs": max(entry["u_from_inputs"] or 0 for entry in used) or None,
        "literature": as_data(published),
        "samples": entries,
        "flags": flags,
        "warnings": warnings,
    }
