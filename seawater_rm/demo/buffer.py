"""The TRIS batch of the LNE paper: its published preparation, the constructed acids, and its certificate."""

from typing import Any

from batches.batches.services import create_batch, fill_batch
from batches.models import Batch, ReagentLot
from batches.reagent_lots.services import reagent_lots
from laboratory.models import Person
from measurements.models import Solution
from measurements.runs.readings import record_sheet
from measurements.runs.services import start_run
from measurements.sheets.nesting import flatten
from measurements.solutions.sheet import SolutionSheet
from metrology.tris.recipe import TABLE_S2, acid_in_seawater
from metrology.tris.solutes import Solute, amount_contents, solutes_kg
from seawater_rm.demo.buffer_runs import measure_in_harned_cells, measure_with_dye
from seawater_rm.demo.inputs import document
from seawater_rm.demo.laboratory import CONSTRUCTED, LNE_PAPER, Example, add_instrument, days_ago, record_run
from seawater_rm.demo.production import certify
from seawater_rm.demo.studies import study_buffer

CODE = "TRIS-LNE"
# Table S3: the standard uncertainty of each stock's amount content, in the order of Table S2.
_STOCKS = {
    "HCl stock": 5.50e-5,
    "NaCl stock": 4.51e-4,
    "Minor salts stock": 3.89e-4,
    "Na₂SO₄ stock": 5.63e-4,
    "TRIS stock": 6.21e-4,
}
_AIR = {"temperature_c": "20.4", "pressure_pa": "100850", "humidity_percent": "45"}


def _stock_contents(molalities: dict[Solute, float], content_u: float) -> dict[Solute, dict[str, str]]:
    """Each solute's molality and its u. Table S3 gives one u for a whole stock, so its solutes share one relative u."""
    total_content = sum(amount_contents(molalities).values())
    relative_u = content_u / total_content * (1 + solutes_kg(molalities))
    contents = {}
    for solute, molality in molalities.items():
        contents[solute] = {"value": f"{molality:.6f}", "u": f"{molality * relative_u:.6f}"}
    return contents


def published_stocks(actor: Person) -> list[ReagentLot]:
    """Enter the paper's five stock solutions as reagent lots, and give them in the order of Table S2."""
    lots = []
    for (name, content_u), stock in zip(_STOCKS.items(), document("lne-preparation")["stocks"], strict=True):
        values = {
            "kind": "solution",
            "name": name,
            "basis": "molality_mol_kg",
            "contents": _stock_contents(stock["molality_mol_kg"], content_u),
            "notes": f"Published in Tables S1 and S3 of {LNE_PAPER}, which gives no weighings for its stocks.",
        }
        lots.append(reagent_lots.create(actor=actor, values=values))
    return lots


def weigh_published_buffer(actor: Person, batch: Batch, lots: list[ReagentLot], set_up: dict[str, Any]) -> Solution:
    """Record the buffer with the masses that the paper prints."""
    published = document("lne-preparation")
    values = {
        **set_up,
        "purpose": "buffer",
        "name": f"Buffer {batch}",
        "batches": [batch],
        "reagent_lots": lots,
        "targets": TABLE_S2,
        "target_mass_g": "9590",
        "true_masses": True,
        "notes": f"The masses are published in Table S2 of {LNE_PAPER}.",
    }
    buffer = start_run(actor=actor, model=Solution, values=values)
    conditions = {"vessel_empty_g": 0, "vessel_full_g": published["total_mass_g"]}
    ingredients = []
    for lot, stock in zip(lots, published["stocks"], strict=True):
        ingredients.append({"name": lot.name, "empty_g": 0, "full_g": stock["mass_g"]})
    record_run(buffer, {"conditions": conditions, "ingredients": ingredients})
    return buffer


def _advised_masses(sheet: SolutionSheet, cells: dict[str, str]) -> dict[str, str]:
    return {note.path: f"{note.advised:.4f}" for note in sheet.check(cells).notes if note.advised}


def weigh_to_recipe(actor: Person, values: dict[str, Any]) -> Solution:
    """Record a solution with constructed weighings, which are just what the bench sheet advises."""
    values = {**values, "notes": f"{CONSTRUCTED} It is weighed to its recipe."}
    solution = start_run(actor=actor, model=Solution, values=values)
    sheet = SolutionSheet(solution)
    cells = sheet.with_presets(flatten({"conditions": {"air": _AIR, "vessel_empty_g": "0.0000"}}))
    for path in list(cells):
        if path.endswith(".name"):
            cells[path.replace(".name", ".empty_g")] = "0.0000"
    cells.update(_advised_masses(sheet, cells))  # of the ingredients
    cells.update(_advised_masses(sheet, cells))  # of the water, which follows from those
    record_sheet(actor=actor, record=solution, cells=cells, sheet_version=solution.sheet_version)
    return solution


def weigh_acids(actor: Person, set_up: dict[str, Any]) -> list[Solution]:
    """Record the four solutions of HCl in artificial seawater that an acid series needs."""
    acids = []
    for molality in (0.01, 0.02, 0.03, 0.05):
        values = {
            **set_up,
            "purpose": "acid",
            "name": f"HCl {molality} in seawater",
            "targets": acid_in_seawater(molality),
            "target_mass_g": "1052",  # on a balance with U = 0.02 g, this gives the u(E′) of Table S3 at 25 °C
        }
        acids.append(weigh_to_recipe(actor, values))
    return acids


def _sodium_chloride_stock(actor: Person, set_up: dict[str, Any]) -> Solution:
    salt = {
        "kind": "salt",
        "name": "NaCl",
        "salt": "NaCl",
        "purity_percent": "99.945",
        "purity_u_percent": "0.02",
        "notes": f"The purity is published in {LNE_PAPER}; its uncertainty is constructed.",
    }
    values = {
        **set_up,
        "purpose": "stock",
        "name": "NaCl stock for the acids",
        "targets": {"NaCl": "2.137"},
        "reagent_lots": [reagent_lots.create(actor=actor, values=salt)],
    }
    return weigh_to_recipe(actor, values)


def certify_lne_batch(example: Example) -> None:
    """Take the batch from its stock solutions to its issued certificate."""
    actor = example.operator_a
    notes = (
        f"The composition and the masses are real, from {LNE_PAPER}. The HCl solutions, the potentials and the "
        "absorbances are constructed, and the dates are recent."
    )
    batch = create_batch(actor=actor, values={"material": "tris", "code": CODE, "volume_ml": "160", "notes": notes})
    balance = add_instrument(actor, "balance", "Precision balance", "0.02")
    set_up = {
        "air_thermometer": example.set_up["air_thermometer"],
        "barometer": example.set_up["barometer"],
        "hygrometer": example.set_up["hygrometer"],
        "ingredient_balance": balance,
        "solution_balance": balance,
        "measured_date": days_ago(29),
    }
    lots = published_stocks(actor)
    weigh_published_buffer(actor, batch, lots, set_up)
    fill_batch(actor=actor, record=batch, filled_date=days_ago(28), bottle_count=60)

    lots_for_acids = [lot for lot in lots if lot.solutes not in (["NaCl"], ["TRIS"])]
    sodium_chloride = _sodium_chloride_stock(actor, set_up)
    acids = weigh_acids(actor, {**set_up, "reagent_lots": lots_for_acids, "stocks": [sodium_chloride]})

    buffer_run = measure_in_harned_cells(actor, batch, acids)
    measure_with_dye(example.operator_b, batch)
    study_buffer(actor, batch, buffer_run)
    certify(example, batch)
