"""The example's salinometer run and linearity check, read on a constructed instrument."""

import random
from typing import Any

from batches.batches.services import create_batch
from laboratory.models import Person
from measurements.models import SalinometerRun
from measurements.runs.readings import record_sheet
from measurements.runs.services import start_run
from measurements.sheets.nesting import flatten
from metrology.salinity import salinity_from_k15
from metrology.scale import pss78
from seawater_rm.demo.laboratory import CONSTRUCTED, Example, days_ago

Waters = list[tuple[str, float, dict[str, str]]]
BATH_C, K15 = 24, 0.99987
_CONDITIONS = {"standby_start": "6100", "standby_end": "6102", "zero_start": "0.00001", "zero_end": "0.00001"}


def constructed_sheet(waters: Waters, drift_rt_h: float = 6e-6) -> dict[str, Any]:
    """Each water is a name, a salinity and any weighings; one is read every 12 minutes.

    The instrument reads 2e-5 high, drifts, bows by up to 1e-5 between zero and the standard, and has noise.
    """
    noise, rows = random.Random(len(waters)), []
    for place, (name, salinity, weighings) in enumerate(waters):
        rt, hours = float(pss78.rt_of(salinity, BATH_C)), place / 5
        shown = rt * (1 + 2e-5 + drift_rt_h * hours) + 4e-5 * rt * (1 - rt)
        readings = [f"{2 * (shown + noise.gauss(0, 2e-6)):.5f}" for _ in range(3)]
        rows.append(
            {"name": name, "time": f"{9 + place // 5:02}:{place % 5 * 12:02}", "readings_2rt": readings, **weighings}
        )
    return {"conditions": _CONDITIONS, "waters": rows}


def linearity_waters(code: str) -> Waters:
    standard, made = salinity_from_k15(K15), []
    for salinity in (10, 20, 30, 38):
        # The weight of liquid that holds the salt of 100 g, as weighed, of the standard.
        buoyed = [1 - 1.2 / float(pss78.density_kg_m3(each, 20)) for each in (standard, salinity)]
        full_g = 150 + 100 * standard / salinity * buoyed[1] / buoyed[0]
        weighings = {"flask_empty_g": "150.0000", "flask_with_standard_g": "250.0000", "flask_full_g": f"{full_g:.4f}"}
        made.append((f"Salinity {salinity}", float(salinity), weighings))
    return [(code, standard, {})] * 2 + made + [(code, standard, {})] * 2


def record(actor: Person, sheet: dict[str, Any], **set_up: Any) -> SalinometerRun:
    run = start_run(actor=actor, model=SalinometerRun, values={"bath_c": BATH_C, "notes": CONSTRUCTED} | set_up)
    record_sheet(actor=actor, record=run, cells=flatten(sheet), sheet_version=run.sheet_version)
    return run


def buy_standard(actor: Person) -> Any:
    label = {
        "label_k15": K15,
        "label_expanded_u": "0.00001",
        "label_date": days_ago(400),
        "expiry_date": days_ago(-690),
    }
    values = {"origin": "bought", "code": "B12", "producer": "Example supplier", "notes": CONSTRUCTED}
    return create_batch(actor=actor, values=values | label)


def enter(example: Example) -> None:
    actor = example.operator_a
    set_up = {"standard": (standard := buy_standard(actor)), "salinometer": example.set_up["salinometer"]}
    opened: Waters = [(standard.code, salinity_from_k15(K15), {})] * 2
    cast: Waters = [(f"Cast 1, bottle {place}", 34.88 + 1.6 * (place / 12) ** 3, {}) for place in range(1, 13)]
    record(actor, constructed_sheet([*opened, *cast, *opened]), measured_date=days_ago(12), **set_up)
    balance = {"solution_balance": example.set_up["solution_balance"], "purpose": "linearity"}
    record(actor, constructed_sheet(linearity_waters(standard.code)), measured_date=days_ago(30), **set_up, **balance)
