"""Builds the `tris-preparation` document of a solution. It holds those of its stocks, down to the reagent lots."""

from batches.models import ReagentLot
from laboratory.models import Links
from measurements.runs.documents import Document, NoDocumentYet
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import Cells, Row, conditions_of, used_rows
from measurements.sheets.parsing import document_part
from measurements.solutions.models import Solution, ingredients_of


def solution_document(solution: Solution, cache: RecordCache) -> Document:
    """Give the document of a recorded solution. Raise `NoDocumentYet` if it, or one of its stocks, is not recorded."""
    document = {
        **_recorded_mixture(solution, cache),
        "kind": "tris-preparation",
        "name": solution.name,
        **cache.particulars(solution),
        "target_molality_mol_kg": solution.target_molalities,
    }
    for batch in cache.links(solution)["batches"]:
        document["batch"] = batch.code
        document["nominal_salinity"] = float(batch.nominal_salinity)
        document["convention"] = batch.convention
    return document


def stocks_of(links: Links, cache: RecordCache) -> dict[str, Document]:
    """Give what each ingredient is, by name: a reagent lot, or a mixture that was weighed here."""
    stocks = {}
    for name, ingredient in ingredients_of(links).items():
        if isinstance(ingredient, ReagentLot):
            stocks[name] = ingredient.as_stock()
        else:
            stocks[name] = {"name": name, "made": _recorded_mixture(ingredient, cache)}
    return stocks


def weighing_conditions(solution: Solution, conditions: Row, cache: RecordCache) -> Document:
    """Give the part of a mixture that turns the balances' readings into masses."""
    document: Document = {}
    if not solution.true_masses:
        air = document_part(conditions).get("air")
        if air:
            document["air"] = air
    document["true_masses"] = solution.true_masses
    document["measured_date"] = solution.measured_date.isoformat()
    document["instruments"] = cache.instruments(solution)
    return document


def mixture_from(solution: Solution, cells: Cells, cache: RecordCache) -> Document:
    """Give the mixture that a sheet without problems describes."""
    weighings = {}
    for row in used_rows(cells, "ingredients"):
        weighing = document_part(row)
        name = weighing.pop("name")
        weighings[name] = weighing
    stocks = []
    for name, stock in stocks_of(cache.links(solution), cache).items():
        if name not in weighings:
            raise NoDocumentYet(f"The sheet of {solution} has no weighing of {name}.")
        stocks.append({**stock, "weighing": weighings[name]})
    conditions = conditions_of(cells)
    vessel = document_part(conditions)
    return {
        **weighing_conditions(solution, conditions, cache),
        "stocks": stocks,
        "total_weighing": {"empty_g": vessel["vessel_empty_g"], "full_g": vessel["vessel_full_g"]},
    }


def _recorded_mixture(solution: Solution, cache: RecordCache) -> Document:
    return cache.remember(("mixture", solution.pk), lambda: mixture_from(solution, cache.cells(solution), cache))
