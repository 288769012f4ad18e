"""The sheet on which a stock, an HCl solution or a buffer is weighed, with the recipe that guides it."""

from collections.abc import Iterator
from typing import Any

from batches.reagent_lots.solutes import formula_of
from laboratory.models import Links
from laboratory.toolkit.numbers import show
from measurements.models import Solution
from measurements.runs.documents import NoDocumentYet
from measurements.sheets.base import Sheet
from measurements.sheets.cells import Cells, Row, conditions_of, rows_of, used_rows, with_row, without_rows
from measurements.sheets.check import Note, SheetCheck
from measurements.sheets.grids import grid
from measurements.sheets.parsing import parse_row
from measurements.sheets.vocabulary import AIR, VESSEL, WEIGHING
from measurements.solutions.documents import mixture_from, stocks_of, surroundings
from measurements.solutions.models import ingredients_of
from metrology.documents import DocumentError, Part, Problem, parse
from metrology.rounding import signed
from metrology.tris import mixing
from metrology.tris.document import Mixture, Stock, Weighing, Weight
from metrology.tris.preparation import FAR_FROM_TARGET
from metrology.tris.recipe import Recipe, best_total_g, recipe
from metrology.tris.solutes import amount_contents, molalities, solution_density_kg_m3
from metrology.weighing import Air

_FULL = "conditions.vessel_full_g"


class _Conditions(Part):
    air: Air | None = None
    vessel_empty_g: Weight | None = None
    vessel_full_g: Weight | None = None


class _Ingredient(Part):
    name: str
    empty_g: Weight | None = None
    full_g: Weight | None = None


class SolutionSheet(Sheet[Solution]):
    sections, conditions = ("ingredients",), (*AIR, *VESSEL)
    template = "measurements/solutions/sheet.html"

    def stocks(self, links: Links | None = None) -> dict[str, Stock]:
        """What each ingredient is, by name. Raises `DocumentError` if one is not known."""
        try:
            found = stocks_of(links or self.cache.links(self.run), self.cache)
        except NoDocumentYet as lack:
            raise DocumentError(Problem((), str(lack))) from None
        stocks = {name: parse(Stock, stock) for name, stock in found.items()}
        for name, stock in stocks.items():
            for problem in mixing.problems(stock.made, depth=1) if stock.made else ():
                raise DocumentError(Problem((), f"{name}: {problem.message}"))
        return stocks

    def recipe(self, stocks: dict[str, Stock]) -> Recipe:
        return recipe(
            [mixing.ingredient(stock).contents for stock in stocks.values()],
            self.run.target_molalities,
            float(self.run.target_mass_g),
        )

    def named_recipe(self) -> dict[str, Any]:
        planned = self.recipe(stocks := self.stocks())
        return planned._asdict() | {"ingredient_masses_g": dict(zip(stocks, planned.ingredient_masses_g, strict=True))}

    def set_up_faults(self, links: Links, cells: Cells) -> Iterator[tuple[str, str]]:
        for row in used_rows(cells, "ingredients") if self.run.pk else ():
            name = row.cells.get("name")
            if name in ingredients_of(self.cache.links(self.run)) and name not in ingredients_of(links):
                yield "reagent_lots", f"The sheet has weighings of {name}. Take them off it first."
        try:
            self.recipe(self.stocks(links))
        except DocumentError as error:
            yield "targets", " ".join(problem.message for problem in error.problems)

    def with_presets(self, cells: Cells) -> Cells:
        names = ingredients_of(self.cache.links(self.run))
        cells = without_rows(cells, "ingredients", lambda row: row.cells.get("name") not in names)
        listed = {row.cells.get("name") for row in rows_of(cells, "ingredients")}
        for name in (name for name in names if name not in listed):
            cells = with_row(cells, "ingredients", {"name": name})
        return cells

    def layout(self, cells: Cells, reading_columns: int) -> dict[str, Any]:
        conditions = conditions_of(cells)
        air = AIR if not self.run.true_masses or conditions.cells.keys() & AIR.keys() else ()
        rows = rows_of(cells, "ingredients")
        return {
            "start": grid("", [conditions], [*air, "vessel_empty_g"]),
            "ingredients": grid("", rows, list(WEIGHING), row_heading="Ingredient", hidden=["name"]),
            "end": grid("", [conditions], ["vessel_full_g"]),
        }

    def check(self, cells: Cells) -> SheetCheck:
        check = SheetCheck()
        conditions = parse_row(_Conditions, conditions_of(cells))
        check.add(conditions.problems)
        check.require(conditions_of(cells), VESSEL if self.run.true_masses else self.conditions)
        if (part := conditions.part) and part.vessel_empty_g and part.vessel_full_g:
            for problem in mixing.weighing_problems(Weighing(empty_g=part.vessel_empty_g, full_g=part.vessel_full_g)):
                check.refuse(conditions.row, "vessel_full_g", problem.message)
        rows = self._check_rows(check, cells)
        try:
            stocks = self.stocks()
            # Without its weighings, so that it can turn a mass into a reading before there are any.
            frame = parse(Mixture, surroundings(self.run, conditions.row, self.cache) | {"stocks": [{}]})
            planned = dict(zip(stocks, self.recipe(stocks).ingredient_masses_g, strict=True))
        except DocumentError as error:
            check.add([Problem(("ingredients",), " ".join(problem.message for problem in error.problems))])
            return check

        masses_g = {}
        for name, (row, ingredient) in rows.items():
            if mass_g := self._weigh(check, row, ingredient, stocks[name], planned[name], frame):
                masses_g[name] = mass_g
        if not check.problems:
            self._judge(check, conditions.row, parse(Mixture, mixture_from(self.run, cells, self.cache)))
        elif masses_g.keys() == stocks.keys() and part and part.vessel_empty_g and not part.vessel_full_g:
            total_g = best_total_g(
                [mixing.ingredient(stocks[name]).contents for name in masses_g],
                list(masses_g.values()),
                self.run.target_molalities,
            )
            density = solution_density_kg_m3(amount_contents(self.run.target_molalities))
            shown_g = part.vessel_empty_g.value + total_g / _mass_per_reading(frame, "solution_balance", density)
            if frame.air or frame.true_masses:
                check.notes.append(
                    Note(_FULL, f"Add water until the balance shows {show(shown_g, 3)} g", "guide", advised=shown_g)
                )
        return check

    def _check_rows(self, check: SheetCheck, cells: Cells) -> dict[str, tuple[Row, _Ingredient]]:
        names = ingredients_of(self.cache.links(self.run))
        found: dict[str, tuple[Row, _Ingredient]] = {}
        for row in rows_of(self.with_presets(cells), "ingredients"):
            parsed = parse_row(_Ingredient, row)
            check.add(parsed.problems)
            check.require(row, WEIGHING)
            if (name := row.cells.get("name")) not in names or name in found:
                check.refuse(row, "name", f"Give each ingredient of the set-up once: {', '.join(names)}.")
            elif parsed.part:
                found[parsed.part.name] = (parsed.row, parsed.part)
        return found

    def _weigh(
        self, check: SheetCheck, row: Row, part: _Ingredient, stock: Stock, planned_g: float, frame: Mixture
    ) -> float | None:
        """Guide or judge one ingredient, and give its mass if it has one."""
        at, has_air = f"{row.path}.full_g", frame.air or frame.true_masses
        factor = _mass_per_reading(frame, "ingredient_balance", mixing.ingredient(stock).density_kg_m3)
        if not (part.empty_g and part.full_g):
            shown_g = part.empty_g.value + planned_g / factor if part.empty_g and has_air else None
            until = "" if shown_g is None else f", until the balance shows {show(shown_g, 4)} g"
            text = (
                f"Weigh {show(planned_g / factor, 4)} g{until}"
                if has_air
                else f"About {show(planned_g, 1)} g; enter the air for the exact weight"
            )
            check.notes.append(Note(at, text, "guide", advised=shown_g))
            return None
        for problem in mixing.weighing_problems(Weighing(empty_g=part.empty_g, full_g=part.full_g)):
            check.refuse(row, "full_g", problem.message)
            return None
        mass_g = (part.full_g.value - part.empty_g.value) * factor
        if has_air:
            text = f"Mass {show(mass_g, 4)} g, {signed(mass_g - planned_g, 4)} g from the recipe"
            check.notes.append(Note(at, text, "warning" if abs(mass_g - planned_g) > 0.1 * planned_g else "value"))
        return float(mass_g)

    def _judge(self, check: SheetCheck, conditions: Row, mixture: Mixture) -> None:
        for problem in mixing.problems(mixture):
            check.refuse(conditions, "vessel_full_g", problem.message)
        if check.problems:
            return
        found = molalities(mixing.compose(mixture).contents)
        for solute, target in self.run.target_molalities.items():
            off = found.get(solute, 0) / target - 1
            text = (
                f"{formula_of(solute)} {show(found.get(solute, 0), 6)} mol/kg, {signed(off * 100, 3)} % from its target"
            )
            check.notes.append(Note(_FULL, text, "warning" if abs(off) > FAR_FROM_TARGET else "value"))


def _mass_per_reading(frame: Mixture, role: Any, density_kg_m3: float) -> float:
    """For a difference of two readings, in which a balance's constant correction cancels."""
    balance = frame.instruments.get(role)
    return float(mixing.mass_per_weight(frame, density_kg_m3) * (1 + (balance.relative_correction if balance else 0)))
