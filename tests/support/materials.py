"""Constructed materials that a test's laboratory defines."""

from batches.batches.services import create_batch, fill_batch, labelled_values
from batches.materials.services import define_material
from laboratory.background import jobs
from measurements.models import DirectRun
from measurements.runs.readings import record_sheet
from measurements.runs.services import start_run
from seawater_rm.demo.laboratory import days_ago

NITRATE = {"name": "Nitrate", "symbol": "NO₃⁻", "unit": "µmol/kg", "lowest": "-1", "highest": "60", "target_u": "0.2"}
SILICATE = {"name": "Silicate", "unit": "µmol/kg", "lowest": "-1", "highest": "200"}


def define(lab, *quantities, name="Nutrients in seawater", key="nutrients", **values):
    """Gives the record of a material, which has nitrate and silicate unless others are given."""
    values = {"name": name, "key": key, **values}
    return define_material(actor=lab.approver, values=values, quantities=quantities or [NITRATE, SILICATE])


def filled_batch(lab, code="N1", material="nutrients", bottle_count=200):
    batch = create_batch(actor=lab.operator_a, values={"material": material, "code": code})
    return fill_batch(actor=lab.operator_a, record=batch, filled_date=days_ago(400), bottle_count=bottle_count)


def direct_cells(bottles, **results):
    """A direct run's sheet. For each analysis, `bottles` has a number or "ref", and each quantity a result or None."""
    cells = {f"analyses.{row}.number": str(bottle) for row, bottle in enumerate(bottles)}
    for key, values in results.items():
        for row, (_, value) in enumerate(zip(bottles, values, strict=True)):
            if value is not None:
                cells[f"analyses.{row}.results.{key}"] = str(value)
    return cells


def start_direct_run(lab, batch, actor=None, **set_up):
    values = {"batches": [batch], "measured_date": days_ago(5), **set_up}
    return start_run(actor=actor or lab.operator_a, model=DirectRun, values=values)


def direct_run(lab, batch, bottles, results, actor=None, **set_up):
    """Records and evaluates a run, such as direct_run(lab, batch, [10, 10, 20], {"nitrate": [30.1, 30.2, 30.0]})."""
    run = start_direct_run(lab, batch, actor, **set_up)
    cells = direct_cells(bottles, **results)
    record_sheet(actor=run.operator, record=run, cells=cells, sheet_version=run.sheet_version)
    jobs.run_waiting()
    return run


def bought_reference(lab, code="CRM 171", material="nutrients", expiry_date=None, **values):
    """A bought batch. Each quantity's key has its value and its expanded uncertainty (k = 2), which may be None."""
    label = {"material": material, "origin": "bought", "code": code, "producer": "A constructed producer"}
    label |= {"label_date": days_ago(500), "expiry_date": expiry_date}
    batch = create_batch(actor=lab.operator_a, values=label)
    rows = [{"batch": batch, "quantity": key, "value": pair[0], "expanded_u": pair[1]} for key, pair in values.items()]
    labelled_values.create_many(actor=lab.operator_a, rows=rows)
    return batch
