"""The composition of a solution, from its weighings (the LNE paper's eqs. S1 to S4)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from metrology import bench
from metrology.bench import AIR_USES, Use
from metrology.documents import Measured, Path, Problem, repeats
from metrology.numeric import Real
from metrology.propagation import Deviates, Source, exact, vary
from metrology.tris.document import Mixture, Stock, Weighing
from metrology.tris.solutes import SALTS, Contents, Solute, amount_contents, solutes_kg, solution_density_kg_m3
from metrology.weighing import buoyancy_factor

USES = {
    "ingredient_balance": Use("Weighings of ingredients", 0, "g", 1),
    "solution_balance": Use("Weighings of whole solutions", 0, "g", 1),
    **AIR_USES,
}
DEEPEST = 6  # stocks of stocks
_DENSITIES = "Densities, for buoyancy"
_SOLUTION_DENSITY_U, _CRYSTAL_DENSITY_U = 0.01, 0.03  # relative
_MOST_SOLUTES_KG = 0.7
_WHAT_IT_IS = ("molality_mol_kg", "amount_content_mol_kg", "salt", "made")


class PreparationBench(bench.Bench):
    uses = USES


class Ingredient(NamedTuple):
    """What one stock is, whatever is weighed of it."""

    contents: Contents
    density_kg_m3: Real


class Composition(NamedTuple):
    contents: Contents
    mass_g: Real
    stock_masses_g: list[Real]


def label(stock: Stock, path: Path) -> str:
    return stock.name or " of ".join(f"stock {step + 1}" if isinstance(step, int) else step for step in path[::-1])


def ingredient(stock: Stock, deviates: Deviates = exact, path: Path = ()) -> Ingredient:
    name = label(stock, path)
    contents: Contents
    if stock.salt:
        assert stock.purity is not None
        crystal = SALTS[stock.salt]
        purity = vary(stock.purity, Source(f"Purity of {name}"), deviates)
        contents = {crystal.solute: 1000 * purity / crystal.molar_mass_g_mol}
        usual, relative_u = crystal.density_kg_m3, _CRYSTAL_DENSITY_U
    else:
        if stock.made:
            contents = compose(stock.made, deviates, (name,)).contents
        else:
            stated = stock.molality_mol_kg or stock.amount_content_mol_kg or {}
            contents = {key: vary(value, Source(f"Content of {name}", key), deviates) for key, value in stated.items()}
            contents = amount_contents(contents) if stock.molality_mol_kg else contents
        usual, relative_u = solution_density_kg_m3(contents), _SOLUTION_DENSITY_U
    source = Source(_DENSITIES, name)
    if stock.density_kg_m3:
        return Ingredient(contents, vary(stock.density_kg_m3, source, deviates, relative_u * stock.density_kg_m3.value))
    return Ingredient(contents, usual * (1 + relative_u * deviates(source)))


def mass_per_weight(mixture: Mixture, density_kg_m3: Real, deviates: Deviates = exact) -> Real:
    if mixture.air is None or mixture.true_masses:
        return 1.0
    return buoyancy_factor(
        PreparationBench(mixture.instruments, deviates).air(mixture.air).density_kg_m3, density_kg_m3
    )


def compose(mixture: Mixture, deviates: Deviates = exact, path: Path = ()) -> Composition:
    """For a mixture that `problems` finds nothing wrong with."""
    at = PreparationBench(mixture.instruments, deviates)

    def mass_g(role: str, given: Measured | None, weighing: Weighing | None, density: Real, key: str) -> Real:
        if given:
            return vary(given, Source(USES[role].label, key), deviates)
        assert weighing is not None
        # Eq. S2 subtracts the two variances; they add.
        weight_g = at.read(role, weighing.full_g, f"{key}/full") - at.read(role, weighing.empty_g, f"{key}/empty")
        return weight_g * mass_per_weight(mixture, density, deviates)

    amounts_mmol: defaultdict[Solute, Real] = defaultdict(float)
    masses_g = []
    for index, stock in enumerate(mixture.stocks):
        contents, density = ingredient(stock, deviates, (*path, index))
        masses_g.append(mass_g("ingredient_balance", stock.mass_g, stock.weighing, density, f"{path}/{index}"))
        for solute, content in contents.items():
            amounts_mmol[solute] = amounts_mmol[solute] + content * masses_g[-1]

    density = 1.0
    if whole := mixture.total_weighing:
        roughly = {
            solute: amount / (whole.full_g.value - whole.empty_g.value) for solute, amount in amounts_mmol.items()
        }
        density = solution_density_kg_m3(roughly) * (1 + _SOLUTION_DENSITY_U * deviates(Source(_DENSITIES, f"{path}")))
    total_g = mass_g("solution_balance", mixture.total_mass_g, whole, density, f"{path}")
    return Composition({solute: amount / total_g for solute, amount in amounts_mmol.items()}, total_g, masses_g)


def weighing_problems(weighing: Weighing | None) -> Iterator[Problem]:
    if weighing and weighing.full_g.value - weighing.empty_g.value < 1e-6:
        message = (
            f"This must be more than the reading without it ({weighing.empty_g.value:.10g} g). Are the two swapped?"
        )
        yield Problem(("full_g",), message)


def _one_of(part: Stock | Mixture, keys: tuple[str, ...]) -> Iterator[Problem]:
    given = [key for key in keys if getattr(part, key) is not None]
    if len(given) != 1:
        yield Problem(((given or keys)[-1 if given else 0],), f"Give one of {', '.join(keys)}.", missing=not given)


def content_problems(stock: Stock) -> Iterator[Problem]:
    for key, convert in (("molality_mol_kg", amount_contents), ("amount_content_mol_kg", dict)):
        stated = {solute: content.value for solute, content in (getattr(stock, key) or {}).items()}
        if stated and not 0 < (fraction := solutes_kg(convert(stated))) <= _MOST_SOLUTES_KG:
            yield Problem((key,), f"That is {fraction * 1000:.0f} g of solutes in a kilogram, which no stock holds.")


def _stock_problems(stock: Stock, depth: int) -> Iterator[Problem]:
    yield from _one_of(stock, ("mass_g", "weighing"))
    yield from _one_of(stock, _WHAT_IT_IS)
    yield from (problem.under("weighing") for problem in weighing_problems(stock.weighing))
    if (stock.salt is None) != (stock.purity is None):
        yield Problem(("purity",), "A salt has a purity, and nothing else has.")
    yield from content_problems(stock)
    if stock.made and depth >= DEEPEST:
        yield Problem(("made",), f"Stocks may be made from stocks at most {DEEPEST} times over.")
    elif stock.made:
        yield from (problem.under("made") for problem in problems(stock.made, depth + 1))


def problems(mixture: Mixture, depth: int = 0) -> list[Problem]:
    found = [
        *PreparationBench(mixture.instruments).problems(),
        *_one_of(mixture, ("total_mass_g", "total_weighing")),
        *(problem.under("total_weighing") for problem in weighing_problems(mixture.total_weighing)),
    ]
    for index, stock in enumerate(mixture.stocks):
        found += [problem.under("stocks", index) for problem in _stock_problems(stock, depth)]
    for index in repeats([stock.name or index for index, stock in enumerate(mixture.stocks)]):
        found.append(Problem(("stocks", index, "name"), "Another ingredient has this name."))
    is_weighed = mixture.total_weighing or any(stock.weighing for stock in mixture.stocks)
    if is_weighed and not (mixture.air or mixture.true_masses):
        found.append(Problem(("air",), "Weighings need the air, for their buoyancy.", missing=True))
    if found:
        return found

    made = compose(mixture)
    at: Path = ("total_weighing", "full_g") if mixture.total_weighing else ("total_mass_g",)
    # Stocks mixed with no water at all may come out a little heavier than the whole.
    if (stocks_g := sum(made.stock_masses_g)) > made.mass_g * (1 + 1e-5):
        message = (
            f"The stocks outweigh the batch: their mass is {stocks_g:.4f} g, and the whole is {made.mass_g:.4f} g."
        )
        return [Problem(at, message)]
    if solutes_kg(made.contents) > _MOST_SOLUTES_KG:
        return [Problem(at, "That is too little water to dissolve these salts.")]
    return []


def mixtures(mixture: Mixture) -> Iterator[Mixture]:
    """It, and each stock behind it that was weighed."""
    yield mixture
    for stock in mixture.stocks:
        if stock.made:
            yield from mixtures(stock.made)
