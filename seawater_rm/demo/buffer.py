"""The TRIS batch of the LNE paper: its published preparation, and constructed potentials."""

from datetime import UTC, datetime, time, timedelta
from typing import Any

from batches.batches.services import create_batch, fill_batch
from batches.models import Batch, ReagentLot
from batches.reagent_lots.services import reagent_lots
from laboratory.models import Person
from measurements.electrodes.services import electrode_sets
from measurements.models import HarnedRun, Run, Solution, SpectroRun
from measurements.runs.readings import record_sheet, save_draft
from measurements.runs.services import start_run
from measurements.series.models import Point
from measurements.series.services import post_series
from measurements.sheets.nesting import flatten
from measurements.solutions.sheet import SolutionSheet
from metrology.tris.recipe import TABLE_S2, acid_in_seawater
from metrology.tris.solutes import amount_contents, solutes_kg
from seawater_rm.demo.inputs import HARNED_TEMPERATURES_C, constructed_series, document, harned_sheet
from seawater_rm.demo.laboratory import CONSTRUCTED, Example, add_instrument, days_ago
from seawater_rm.demo.production import certify
from seawater_rm.demo.studies import study_buffer

CODE = "TRIS-LNE"
_PAPER = "the LNE paper on its TRIS reference material"
_POTENTIALS = f"{CONSTRUCTED} The potentials are worked back from Tables 1, 3 and S3 of {_PAPER}."
# Table S3: the standard uncertainty of each stock's amount content, in the order of Table S2.
_STOCKS = {
    "HCl stock": 5.50e-5,
    "NaCl stock": 4.51e-4,
    "Minor salts stock": 3.89e-4,
    "Na₂SO₄ stock": 5.63e-4,
    "TRIS stock": 6.21e-4,
}
_AIR = {"temperature_c": "20.4", "pressure_pa": "100850", "humidity_percent": "45"}


def _record(run: Run, sheet: dict[str, Any]) -> None:
    record_sheet(actor=run.operator, record=run, cells=flatten(sheet), sheet_version=run.sheet_version)


def published_stocks(actor: Person) -> list[ReagentLot]:
    lots = []
    for (name, content_u), stock in zip(_STOCKS.items(), document("lne-preparation")["stocks"], strict=True):
        molalities = stock["molality_mol_kg"]
        # The table gives one u for the stock of three salts: each has the same share of its own amount.
        relative_u = content_u / sum(amount_contents(molalities).values()) * (1 + solutes_kg(molalities))
        contents = {key: {"value": f"{b:.6f}", "u": f"{b * relative_u:.6f}"} for key, b in molalities.items()}
        notes = f"Published in Tables S1 and S3 of {_PAPER}, which gives no weighings for its stocks."
        values = {"kind": "solution", "name": name, "basis": "molality_mol_kg", "contents": contents, "notes": notes}
        lots.append(reagent_lots.create(actor=actor, values=values))
    return lots


def weigh_published_buffer(actor: Person, batch: Batch, lots: list[ReagentLot], set_up: dict[str, Any]) -> Solution:
    published = document("lne-preparation")
    values = set_up | {"purpose": "buffer", "name": f"Buffer {batch}", "batches": [batch], "reagent_lots": lots}
    values |= {"targets": TABLE_S2, "target_mass_g": "9590", "true_masses": True}
    buffer = start_run(
        actor=actor, model=Solution, values=values | {"notes": f"The masses are published in Table S2 of {_PAPER}."}
    )
    rows = [
        {"name": lot.name, "empty_g": 0, "full_g": stock["mass_g"]}
        for lot, stock in zip(lots, published["stocks"], strict=True)
    ]
    _record(
        buffer, {"conditions": {"vessel_empty_g": 0, "vessel_full_g": published["total_mass_g"]}, "ingredients": rows}
    )
    return buffer


def weigh_to_recipe(actor: Person, values: dict[str, Any]) -> Solution:
    """Constructed weighings: just what the bench sheet advises."""
    solution = start_run(
        actor=actor, model=Solution, values=values | {"notes": f"{CONSTRUCTED} It is weighed to its recipe."}
    )
    sheet = SolutionSheet(solution)
    cells = sheet.with_presets(flatten({"conditions": {"air": _AIR, "vessel_empty_g": "0.0000"}}))
    cells |= {path.replace(".name", ".empty_g"): "0.0000" for path in cells if path.endswith(".name")}
    for _ in ("the ingredients", "the water"):
        cells |= {note.path: f"{note.advised:.4f}" for note in sheet.check(cells).notes if note.advised}
    record_sheet(actor=actor, record=solution, cells=cells, sheet_version=solution.sheet_version)
    return solution


def weigh_acids(actor: Person, set_up: dict[str, Any]) -> list[Solution]:
    # On a balance with U = 0.02 g, this much gives the u(E′) of Table S3 at 25 °C.
    common = set_up | {"purpose": "acid", "target_mass_g": "1052"}
    return [
        weigh_to_recipe(actor, common | {"name": f"HCl {molality} in seawater", "targets": acid_in_seawater(molality)})
        for molality in (0.01, 0.02, 0.03, 0.05)
    ]


def _sodium_chloride_stock(actor: Person, set_up: dict[str, Any]) -> Solution:
    salt = {"kind": "salt", "name": "NaCl", "salt": "NaCl", "purity_percent": "99.945", "purity_u_percent": "0.02"}
    lot = reagent_lots.create(
        actor=actor, values=salt | {"notes": f"The purity is published in {_PAPER}; its uncertainty is constructed."}
    )
    values = {
        "purpose": "stock",
        "name": "NaCl stock for the acids",
        "targets": {"NaCl": "2.137"},
        "reagent_lots": [lot],
    }
    return weigh_to_recipe(actor, set_up | values)


def _harned_runs(example: Example, batch: Batch, acids: list[Solution]) -> HarnedRun:
    actor = example.operator_a
    names = [f"Ag{number}" for number in range(1, 7)]
    electrodes = {"name": "Electrode set A", "electrodes": names, "made_date": days_ago(100), "notes": CONSTRUCTED}
    set_up = {
        "electrode_set": electrode_sets.create(actor=actor, values=electrodes),
        "temperatures_c": list(HARNED_TEMPERATURES_C),
        "voltmeter": add_instrument(actor, "voltmeter", "Voltmeter", "0.000020"),
        "bath_thermometer": add_instrument(actor, "thermometer", "Harned bath thermometer", "0.022"),
        "barometer": add_instrument(actor, "barometer", "Harned barometer", "200"),
        "notes": _POTENTIALS,
    }

    def start(step: str, age_days: int, **own: Any) -> HarnedRun:
        return start_run(
            actor=actor, model=HarnedRun, values=set_up | {"step": step, "measured_date": days_ago(age_days)} | own
        )

    _record(check := start("electrodes", 27), harned_sheet("electrodes"))
    series = start("acid_series", 25, electrode_check=check, acid_solutions=acids)
    _record(series, harned_sheet("acid_series", [acid.name for acid in acids]))
    _record(
        first := start("buffer", 23, electrode_check=check, acid_series=series, batches=[batch]), harned_sheet("buffer")
    )

    later = start(
        "buffer",
        2,
        electrode_check=check,
        batches=[batch],
        is_check=True,
        temperatures_c=["25"],
        notes=f"{CONSTRUCTED} Its potentials are logged series.",
    )
    sheet = harned_sheet("buffer", temperatures_c=["25"])
    sheet["cells"] = [cell | {"number": number} for cell, number in zip(sheet["cells"], (10, 30, 50), strict=False)]
    potentials_v = [float(cell.pop("emf_v")) - 20e-6 for cell in sheet["cells"]]
    save_draft(actor=actor, record=later, cells=flatten(sheet), sheet_version=later.sheet_version)
    began_at = datetime.combine(later.measured_date, time(8, 30), UTC)
    for seed, (cell, settled_v) in enumerate(zip(sheet["cells"], potentials_v, strict=True)):
        points = [
            Point(began_at + place * timedelta(minutes=2), text)
            for place, text in enumerate(constructed_series(settled_v, seed))
        ]
        post_series(actor=actor, run=later, nominal_c="25", electrode=cell["electrode"], points=points)
    record_sheet(actor=actor, record=later, sheet_version=later.sheet_version)
    return first


def _spectro_run(actor: Person, batch: Batch) -> None:
    dye = {"kind": "dye", "name": "m-Cresol purple", "is_purified": True, "notes": CONSTRUCTED}
    values = {
        "batches": [batch],
        "measured_date": days_ago(20),
        "dye_lot": reagent_lots.create(actor=actor, values=dye),
        "spectrophotometer": add_instrument(actor, "spectrophotometer", "Spectrophotometer", "0.0004"),
        "notes": CONSTRUCTED,
    }
    rows = [
        {
            "name": f"C{place}",
            "number": number,
            "temperature_c": "25.00",
            "a434": "0.3012",
            "a578": first,
            "a730": "0.0011",
        }
        | {"blank": {"a434": "0.0009", "a578": "0.0006", "a730": "0.0004"}}
        | {"second_addition": {"a434": "0.6011", "a578": second, "a730": "0.0013"}}
        for place, (number, first, second) in enumerate(
            ((20, "0.7196", "1.4359"), (40, "0.7189", "1.4350"), (60, "0.7202", "1.4366")), 1
        )
    ]
    _record(start_run(actor=actor, model=SpectroRun, values=values), {"cuvettes": rows})


def certify_lne_batch(example: Example) -> None:
    actor = example.operator_a
    notes = (
        f"The composition and the masses are real, from {_PAPER}. The HCl solutions, the potentials and the "
        "absorbances are constructed, and the dates are recent."
    )
    batch = create_batch(actor=actor, values={"material": "tris", "code": CODE, "volume_ml": "160", "notes": notes})
    balance = add_instrument(actor, "balance", "Precision balance", "0.02")
    set_up = {role: example.set_up[role] for role in ("air_thermometer", "barometer", "hygrometer")}
    set_up |= {"ingredient_balance": balance, "solution_balance": balance, "measured_date": days_ago(29)}
    lots = published_stocks(actor)
    weigh_published_buffer(actor, batch, lots, set_up)
    fill_batch(actor=actor, record=batch, filled_date=days_ago(28), bottle_count=60)
    for_acids = [lot for lot in lots if lot.solutes not in (["NaCl"], ["TRIS"])]
    acids = weigh_acids(actor, set_up | {"reagent_lots": for_acids, "stocks": [_sodium_chloride_stock(actor, set_up)]})
    cells = _harned_runs(example, batch, acids)
    _spectro_run(example.operator_b, batch)
    study_buffer(actor, batch, cells)
    certify(example, batch)
