"""What to weigh for a solution, from its targets and its ingredients."""

from laboratory.models import Links
from measurements.runs.documents import NoDocumentYet
from measurements.runs.record_cache import RecordCache
from measurements.solutions.documents import stocks_of
from measurements.solutions.models import Solution
from metrology.documents import DocumentError, Problem, parse
from metrology.tris import mixing
from metrology.tris.document import Stock
from metrology.tris.recipe import Recipe, recipe


def known_stocks(links: Links, cache: RecordCache) -> dict[str, Stock]:
    """Give what each ingredient is, by name. Raise `DocumentError` if the composition of one is not known."""
    try:
        documents = stocks_of(links, cache)
    except NoDocumentYet as lack:
        raise DocumentError(Problem((), str(lack))) from None
    stocks = {name: parse(Stock, document) for name, document in documents.items()}
    for name, stock in stocks.items():
        if stock.made:
            problems = list(mixing.problems(stock.made, depth=1))
            if problems:
                raise DocumentError(Problem((), f"{name}: {problems[0].message}"))
    return stocks


def recipe_for(solution: Solution, stocks: dict[str, Stock]) -> Recipe:
    """Give the true masses, in g, that make the solution from these stocks. Raise `DocumentError` if none do."""
    contents = [mixing.ingredient(stock).contents for stock in stocks.values()]
    return recipe(contents, solution.target_molalities, float(solution.target_mass_g))


def all_messages(error: DocumentError) -> str:
    """Give the sentences of an error without their keys, which are not those of the sheet."""
    return " ".join(problem.message for problem in error.problems)
