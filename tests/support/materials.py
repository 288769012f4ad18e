"""Constructed materials that a test's laboratory defines."""

from batches.batches.services import create_batch, fill_batch
from batches.materials.services import define_material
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
