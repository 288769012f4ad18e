from batches.materials.services import add_quantities
from certificates.material_overview.comparing import compare
from tests.support.materials import define, direct_run, filled_batch

BOTTLES = [10, 20, 30]


def test_many_quantities_are_compared_one_at_a_time_each_with_its_own_digits(lab, signed_in):
    sizes = {"q0": 1e-6, "q1": 1e-3, "q2": 1, "q3": 1e3, "q4": 1e6}
    define(lab, *({"name": key, "unit": "mg/kg", "is_certified": key != "q4"} for key in sizes))
    results = {key: [f"{size * factor:.9f}" for factor in (1.0, 1.1, 1.2)] for key, size in sizes.items()}
    direct_run(lab, filled_batch(lab), BOTTLES, results)
    entries = [entry for group in compare("nutrients") for entry in group.entries]
    assert [entry.basis for entry in entries] == ["measured"] * 4 + ["information"]
    assert [entries[place].stated_value for place in (0, 4)] == ["0.00000110", "1100000"]
    page = signed_in(lab.viewer).get("/materials/nutrients/?quantity=q2").text
    assert page.count("data-figure") == 1 and ">1.10<" in page and "salinity" not in page.partition('"compared"')[2]


def test_a_further_quantity_is_compared_beside_the_certified_k15(certified):
    lab = certified
    add_quantities(actor=lab.approver, material="ssw", rows=[{"name": "Silicate", "unit": "µmol/kg"}])
    direct_run(lab, lab.batch, BOTTLES, {"silicate": [40.1, 40.2, 40.3]}, measured_date=lab.runs[0].measured_date)
    described = [(group.quantity, group.entries[0].basis) for group in compare("ssw")]
    assert described == [("K₁₅", "certified"), ("Silicate", "measured")]
