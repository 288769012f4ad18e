"""A solution's document holds those of its stocks, down to the reagent lots."""

from batches.models import ReagentLot
from laboratory.models import Links
from measurements.models import Solution
from measurements.runs.recall import Document, NotYet, Recall, without_empty
from measurements.sheets.cells import Cells, Row, conditions_of, used_rows
from measurements.sheets.parsing import document_part
from measurements.solutions.models import ingredients_of


def stocks_of(links: Links, recall: Recall) -> dict[str, Document]:
    """What each ingredient is, by name."""
    return {
        name: each.as_stock() if isinstance(each, ReagentLot) else {"name": name, "made": _recorded(each, recall)}
        for name, each in ingredients_of(links).items()
    }


def surroundings(solution: Solution, conditions: Row, recall: Recall) -> Document:
    air = {} if solution.true_masses else {"air": document_part(conditions).get("air")}
    return without_empty(air) | {
        "true_masses": solution.true_masses,
        "measured_date": solution.measured_date.isoformat(),
        "instruments": recall.instruments(solution),
    }


def mixture_from(solution: Solution, cells: Cells, recall: Recall) -> Document:
    """For a sheet that is complete."""
    stocks, conditions = stocks_of(recall.links(solution), recall), conditions_of(cells)
    weighings = {part.pop("name"): part for part in map(document_part, used_rows(cells, "ingredients"))}
    if unweighed := [name for name in stocks if name not in weighings]:
        raise NotYet(f"The sheet of {solution} has no weighing of {unweighed[0]}.")
    vessel = document_part(conditions)
    return surroundings(solution, conditions, recall) | {
        "stocks": [stock | {"weighing": weighings[name]} for name, stock in stocks.items()],
        "total_weighing": {"empty_g": vessel["vessel_empty_g"], "full_g": vessel["vessel_full_g"]},
    }


def _recorded(solution: Solution, recall: Recall) -> Document:
    return recall.once(("mixture", solution.pk), lambda: mixture_from(solution, recall.cells(solution), recall))


def solution_document(solution: Solution, recall: Recall) -> Document:
    document = _recorded(solution, recall) | {
        "kind": "tris-preparation",
        "name": solution.name,
        **recall.particulars(solution),
        "target_molality_mol_kg": solution.target_molalities,
    }
    for batch in recall.links(solution)["batches"]:
        document |= {
            "batch": batch.code,
            "nominal_salinity": float(batch.nominal_salinity),
            "convention": batch.convention,
        }
    return document
