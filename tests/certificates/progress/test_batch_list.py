"""The list of batches has a column for each quantity that labels state. The labels here are constructed."""

import csv
import io

from batches.batches.services import create_batch
from seawater_rm.demo.laboratory import days_ago


def test_a_label_is_listed_as_it_was_entered_or_as_it_was_certified(certified, signed_in):
    past = {"origin": "past", "label_date": days_ago(400)}
    create_batch(actor=certified.operator_a, values=past | {"code": "P1", "label_k15": "0.99990"})
    create_batch(actor=certified.operator_a, values=past | {"code": "T1", "material": "tris", "label_ph_t": "8.0930"})
    exported = signed_in(certified.viewer).get("/batches/?export").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(exported)))
    assert {row["Code"]: (row["K₁₅ on the label"], row["pH_T at 25 °C on the label"]) for row in rows} == {
        "P200": (certified.certificate.evaluation.result["label_k15"], ""),
        "P1": ("0.99990", ""),
        "T1": ("", "8.0930"),
    }
