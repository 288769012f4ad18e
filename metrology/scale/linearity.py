"""Standards made from Standard Seawater by weighed dilution or evaporation, and what they say of a salinometer."""

import math
from collections.abc import Iterator, Sequence

from metrology.documents import Part, Problem, ResultData, required
from metrology.scale import pss78
from metrology.ssw.bench import CalibrationBench
from metrology.weighing import Weight, buoyancy_factor

_AIR_KG_M3, _ROOM_C = 1.2, 20  # both liquids are buoyed nearly alike, so 5 % in this is 1e-6 at most
_NEAR = 2  # in Practical Salinity
KEYS = ("flask_empty_g", "flask_with_standard_g", "flask_full_g")


class Weighings(Part):
    flask_empty_g: Weight | None = None
    flask_with_standard_g: Weight | None = None
    flask_full_g: Weight | None = None  # after water was added, or evaporated


def problems(weighings: Weighings, is_standard: bool) -> Iterator[Problem]:
    empty, filled, full = (getattr(weighings, key) for key in KEYS)
    if not (empty or filled or full):
        return
    if is_standard:
        yield Problem((KEYS[2],), "The standard itself is not weighed. Give this row another name.")
    elif lacking := [key for key in KEYS if getattr(weighings, key) is None]:
        yield from (required(key) for key in lacking)
    elif filled.value - empty.value < 1:
        yield Problem((KEYS[1],), "This must be more than the empty flask, by a gram at least.")
    elif not 0.8 <= (full.value - empty.value) / (filled.value - empty.value) <= 20:
        yield Problem((KEYS[2],), "That would make a salinity outside the scale. Are the weighings swapped?")


def point(
    weighings: Weighings, standard: float, measured_rt: float, read_u: float, bath_c: float, bench: CalibrationBench
) -> ResultData:
    """PSS-78 was itself built on such dilutions, so Practical Salinity goes with the mass fraction of the standard."""
    readings = [getattr(weighings, key) for key in KEYS]
    weights = [bench.corrected("solution_balance", each) for each in readings]

    def expected(empty: float, filled: float, full: float) -> float:
        roughly = standard * (filled - empty) / (full - empty)
        taken, made = (buoyancy_factor(_AIR_KG_M3, pss78.density_kg_m3(each, _ROOM_C)) for each in (standard, roughly))
        return float(roughly * taken / made)

    def rt(*given: float) -> float:
        return float(pss78.rt_of(expected(*given), bath_c))

    shifts = [
        rt(*(weight + bench.u("solution_balance", reading) * (at == place) for at, weight in enumerate(weights)))
        - rt(*weights)
        for place, reading in enumerate(readings)
    ]
    measured = float(pss78.from_rt(measured_rt, bath_c))
    return {
        "expected_salinity": expected(*weights),
        "measured_salinity": measured,
        "salinity_error": measured - expected(*weights),
        "error_rt": measured_rt - rt(*weights),
        "u_rt": math.hypot(read_u, *shifts),
    }


def term(points: Sequence[ResultData], salinity: float) -> float | None:
    """The standard uncertainty in Rt at a salinity; None if the check does not reach it.

    The error is not corrected for, so all of it counts: the worst of the standards within 2 or, failing those, of
    the nearest on either side. At 35 there is no error, by definition.
    """
    used = [each for each in points if abs(each["expected_salinity"] - salinity) <= _NEAR]
    if not used:
        levels = [35, *(each["expected_salinity"] for each in points)]
        below, above = [each for each in levels if each < salinity], [each for each in levels if each > salinity]
        sides = (max(below), min(above)) if below and above else ()
        used = [each for each in points if any(abs(each["expected_salinity"] - side) <= _NEAR for side in sides)]
    return max((math.hypot(each["error_rt"], each["u_rt"]) for each in used), default=None)
