"""The example's salinometer run and linearity check, read on a constructed instrument."""

import random
from collections.abc import Sequence
from typing import Any, NamedTuple

from batches.batches.services import create_batch
from batches.models import Batch
from laboratory.models import Person
from measurements.models import SalinometerRun
from measurements.runs.services import start_run
from metrology.salinity import salinity_from_k15
from metrology.scale import pss78
from seawater_rm.demo.laboratory import CONSTRUCTED, Example, days_ago, record_run

BATH_C = 24
K15 = 0.99987
_AIR_DENSITY_KG_M3 = 1.2
_CONDITIONS = {"standby_start": "6100", "standby_end": "6102", "zero_start": "0.00001", "zero_end": "0.00001"}


class ConstructedWater(NamedTuple):
    """A water of known salinity. One that is made from the standard has the weighings of its flask."""

    name: str
    salinity: float
    weighings: dict[str, str]


def constructed_sheet(waters: Sequence[ConstructedWater], drift_rt_h: float = 6e-6) -> dict[str, Any]:
    """The sheet of a run that reads one water every 12 minutes, from 09:00.

    The instrument reads 2e-5 high, drifts, bows by up to 1e-5 between zero and the standard, and has noise.
    """
    noise = random.Random(len(waters))
    rows = []
    for place, (name, salinity, weighings) in enumerate(waters):
        rt = float(pss78.rt_of(salinity, BATH_C))
        elapsed_h = place / 5
        shown_rt = rt * (1 + 2e-5 + drift_rt_h * elapsed_h) + 4e-5 * rt * (1 - rt)
        readings = [f"{2 * (shown_rt + noise.gauss(0, 2e-6)):.5f}" for _ in range(3)]
        hour, minute = divmod(9 * 60 + 12 * place, 60)
        rows.append({"name": name, "time": f"{hour:02}:{minute:02}", "readings_2rt": readings, **weighings})
    return {"conditions": _CONDITIONS, "waters": rows}


def _between_standards(code: str, waters: list[ConstructedWater]) -> list[ConstructedWater]:
    """The standard is read twice before these waters, and twice after them."""
    standard = ConstructedWater(code, salinity_from_k15(K15), {})
    return [standard, standard, *waters, standard, standard]


def _buoyancy_factor(salinity: float) -> float:
    return 1 - _AIR_DENSITY_KG_M3 / float(pss78.density_kg_m3(salinity, 20))


def linearity_waters(code: str) -> list[ConstructedWater]:
    """The waters of a linearity check, each made from 100 g of the standard that has this code."""
    standard_salinity = salinity_from_k15(K15)
    waters = []
    for salinity in (10, 20, 30, 38):
        # The weight of liquid that holds the salt of 100 g, as weighed, of the standard.
        liquid_g = 100 * standard_salinity / salinity * _buoyancy_factor(salinity) / _buoyancy_factor(standard_salinity)
        weighings = {
            "flask_empty_g": "150.0000",
            "flask_with_standard_g": "250.0000",
            "flask_full_g": f"{150 + liquid_g:.4f}",
        }
        waters.append(ConstructedWater(f"Salinity {salinity}", float(salinity), weighings))
    return _between_standards(code, waters)


def _cast_waters(code: str) -> list[ConstructedWater]:
    waters = []
    for number in range(1, 13):
        salinity = 34.88 + 1.6 * (number / 12) ** 3
        waters.append(ConstructedWater(f"Cast 1, bottle {number}", salinity, {}))
    return _between_standards(code, waters)


def record(actor: Person, sheet: dict[str, Any], **set_up: Any) -> SalinometerRun:
    """Start a salinometer run with this set-up, and record its sheet."""
    run = start_run(actor=actor, model=SalinometerRun, values={"bath_c": BATH_C, "notes": CONSTRUCTED, **set_up})
    record_run(run, sheet)
    return run


def buy_standard(actor: Person) -> Batch:
    """Enter a bought batch of Standard Seawater, with the label `K15`."""
    values = {
        "origin": "bought",
        "code": "B12",
        "producer": "Example supplier",
        "notes": CONSTRUCTED,
        "label_k15": K15,
        "label_expanded_u": "0.00001",
        "label_date": days_ago(400),
        "expiry_date": days_ago(-690),
    }
    return create_batch(actor=actor, values=values)


def enter(example: Example) -> None:
    """Record the samples of one cast, and a linearity check."""
    actor = example.operator_a
    standard = buy_standard(actor)
    set_up = {"standard": standard, "salinometer": example.set_up["salinometer"]}
    record(actor, constructed_sheet(_cast_waters(standard.code)), measured_date=days_ago(12), **set_up)
    record(
        actor,
        constructed_sheet(linearity_waters(standard.code)),
        measured_date=days_ago(30),
        purpose="linearity",
        solution_balance=example.set_up["solution_balance"],
        **set_up,
    )
