"""A constructed material with any number of quantities of very different sizes, and a batch of it."""

from random import Random

from laboratory.background import jobs
from seawater_rm.demo.laboratory import days_ago
from tests.support.materials import define, direct_run, filled_batch
from uncertainty.budgets.services import budget_parts
from uncertainty.monitoring.services import checks
from uncertainty.studies.services import homogeneity_studies, stability_studies

_UNITS = ("mg/kg", "µg/L", "mol/kg", "%", "Bq/kg")


def true_value(place):
    return 2.5 * 10.0 ** (place % 13 - 7)


def _result(random, place):
    return f"{true_value(place) * random.gauss(1, 0.002):.6g}"


def studied_batch(lab, count):
    """Three runs, a homogeneity study of them and a storage study, with all evaluations done."""
    material = f"of_{count}"
    keys = [f"{material}_{place}" for place in range(count)]
    quantities = [
        {"key": key, "name": f"Analyte {place + 1}", "unit": _UNITS[place % len(_UNITS)]}
        for place, key in enumerate(keys)
    ]
    define(lab, *quantities, name=f"Material of {count}", key=material)
    batch = filled_batch(lab, code=f"M{count}", material=material)
    random = Random(count)
    for run in range(3):
        bottles = [10 * (run + 1) + 50 * step for step in (0, 1, 2, 3, 3, 2, 1, 0)]
        results = {key: [_result(random, place) for _ in bottles] for place, key in enumerate(keys)}
        direct_run(lab, batch, bottles, results, measured_date=days_ago(90 - run))
    rows = []
    for age_days in (60, 30, 1):
        for place, key in enumerate(keys):
            check = {"quantity": key, "value": _result(random, place), "u": f"{true_value(place) * 0.002:.2g}"}
            rows.append({"batch": batch, "measured_date": days_ago(age_days), **check})
    actor = lab.operator_a
    checks.create_many(actor=actor, rows=rows)
    homogeneity = homogeneity_studies.create(
        actor=actor, values={"name": f"Homogeneity of {batch}", "batches": [batch]}
    )
    plan = {"name": f"Storage of {batch}", "batches": [batch], "period": "12"}
    storage = stability_studies.create(actor=actor, values=plan)
    parts = [
        {"role": "homogeneity", "basis": "study", "study": homogeneity},
        {"role": "stability", "basis": "study", "study": storage},
        {"role": "transport", "basis": "negligible", "justification": "It is a dry powder."},
    ]
    budget_parts.create_many(actor=actor, rows=[{"batch": batch, **part} for part in parts])
    jobs.run_waiting()
    return batch
