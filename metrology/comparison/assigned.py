"""A batch's values, taken from comparisons: the `assigned-value` kind of document."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from metrology.budget import expand
from metrology.comparison.document import LARGEST, Method, Uncertainty, degrees_of_freedom
from metrology.documents import Day, Flag, Name, Part, Problem, Reason, ResultData, Whole, messages, refuse, repeats
from metrology.results import as_data
from metrology.rounding import round_value
from metrology.salinity import salinity_from_k15
from metrology.ssw.batch import RATIO_RANGE
from metrology.tris.literature import comparison, far_from_literature

METHOD_VERSION = "2"
RANGES = {"ssw": RATIO_RANGE, "tris": (6, 10)}


class Determination(Part):
    name: Name = Field(description="Of the comparison.")
    value: float = Field(ge=-LARGEST, le=LARGEST)
    u: Uncertainty
    method: Method
    count: Whole = Field(ge=2, description="The results that it rests on.")
    dof: float | None = Field(
        default=None,
        ge=1,
        le=1e9,
        description="The degrees of freedom of u. If absent, count − 1 for a method that takes u from the scatter.",
    )
    measured_date: Day = Field(description="The earliest of those.")
    nominal_temperature_c: float | None = Field(default=None, ge=-5, le=100)
    measurand: Name | None = Field(default=None, description="As the comparison names it.")
    reason: Reason | None = None
    source_sha256: Name | None = None


class AssignedDocument(Part):
    """Reference values that stand in the place of a batch's own measurements: one, or one for each temperature."""

    kind: Literal["assigned-value"]
    material: Literal["ssw", "tris"]
    determinations: list[Determination] = Field(min_length=1, max_length=20)
    nominal_salinity: float | None = Field(default=None, ge=2, le=42)
    batch: Name | None = None
    preparation_sha256: Name | None = None


def _flags(entry: ResultData, place: int, salinity: float | None) -> Iterator[Flag]:
    """Only a person can tell that the comparison measured this very quantity."""
    of = f"{entry['comparison']}, a comparison of “{entry['measurand']}”" if entry["measurand"] else entry["comparison"]
    yield {"code": f"adopted-{place}", "message": f"{entry['name']} is the reference value of {of}, and no run's here."}
    if salinity and entry["temperature_c"] is not None:
        remark = far_from_literature(comparison(entry["value"], salinity, entry["temperature_c"]))
    else:
        is_far = salinity and abs(salinity_from_k15(entry["value"]) - salinity) > 0.5
        remark = f"That is no K₁₅ of a water of salinity {salinity:g}." if is_far else None
    if remark:
        yield {"code": f"implausible-{place}", "message": f"{entry['comparison']}: {remark}"}


def evaluate(document: AssignedDocument) -> ResultData:
    given, is_k15, (low, high) = document.determinations, document.material == "ssw", RANGES[document.material]
    faults = dict.fromkeys(repeats([e.nominal_temperature_c for e in given]), "Another is of this temperature.")
    for place, each in enumerate(given):
        if not low <= each.value <= high:
            faults[place] = (
                f"The reference value of {each.name}, {each.value:.7g}, is no {'K₁₅' if is_k15 else 'pH_T'}."
            )
        elif is_k15 != (each.nominal_temperature_c is None):
            faults[place] = "pH_T has a temperature, and K₁₅ has none."
    refuse(Problem(("determinations", place), message) for place, message in faults.items())
    values = [
        each.model_dump(mode="json", exclude={"name", "source_sha256"})
        | {"name": "K₁₅" if is_k15 else f"pH_T at {each.nominal_temperature_c:.3f} °C", "comparison": each.name}
        | {"temperature_c": each.nominal_temperature_c, **as_data(expand(each.value, each.u))}
        | {"dof": each.dof or degrees_of_freedom(each.method, each.count)}
        for each in sorted(given, key=lambda each: each.nominal_temperature_c or 0)
    ]
    flags = [flag for place, each in enumerate(values) for flag in _flags(each, place, document.nominal_salinity)]
    label = round_value(given[0].value, 5) if is_k15 else None
    return {"values": values, "label_k15": label, "flags": flags, "warnings": messages(flags)}
