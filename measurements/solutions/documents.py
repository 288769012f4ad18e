"""A solution's document holds those of its stocks, down to the reagent lots."""

from batches.models import ReagentLot
from laboratory.models import Links
from measurements.models import Solution
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from measurements.runs.record_cache import RecordCache
from measurements.sheets.cells import Cells, Row, conditions_of, used_rows
from measurements.sheets.parsing import document_part
from measurements.solutions.models import ingredients_of


def stocks_of(links: Links, cache: RecordCache) -> dict[str, Document]:
    """What each ingredient is, by name."""
    return {
        name: each.as_stock() if isinstance(each, ReagentLot) else {"name": name, "made": _recorded(each, cache)}
        for name, each in ingredients_of(links).items()
    }


def surroundings(solution: Solution, conditions: Row, cache: RecordCache) -> Document:
    air = {} if solution.true_masses else {"air": document_part(conditions).get("air")}
    return without_empty(air) | {
        "true_masses": solution.true_masses,
        "measured_date": solution.measured_date.isoformat(),
        "instruments": cache.instruments(solution),
    }


def mixture_from(solution: Solution, cells: Cells, cache: RecordCache) -> Document:
    """For a sheet that is complete."""
    stocks, conditions = stocks_of(cache.links(solution), cache), conditions_of(cells)
    weighings = {part.pop("name"): part for part in map(document_part, used_rows(cells, "ingredients"))}
    if unweighed := [name for name in stocks if name not in weighings]:
        raise NoDocumentYet(f"The sheet of {solution} has no weighing of {unweighed[0]}.")
    vessel = document_part(conditions)
    return surroundings(solution, conditions, cache) | {
        "stocks": [stock | {"weighing": weighings[name]} for name, stock in stocks.items()],
        "total_weighing": {"empty_g": vessel["vessel_empty_g"], "full_g": vessel["vessel_full_g"]},
    }


def _recorded(solution: Solution, cache: RecordCache) -> Document:
    return cache.remember(("mixture", solution.pk), lambda: mixture_from(solution, cache.cells(solution), cache))


def solution_document(solution: Solution, cache: RecordCache) -> Document:
    document = _recorded(solution, cache) | {
        "kind": "tris-preparation",
        "name": solution.name,
        **cache.particulars(solution),
        "target_molality_mol_kg": solution.target_molalities,
    }
    for batch in cache.links(solution)["batches"]:
        document |= {
            "batch": batch.code,
            "nominal_salinity": float(batch.nominal_salinity),
            "convention": batch.convention,
        }
    return document
