"""Checks the KCl stocks and solutions on a calibration's sheet, and guides their weighing."""

from dataclasses import dataclass, replace
from typing import Any

from laboratory.toolkit.numbers import parse_number, show
from measurements.sheets.cells import Cells, Row, is_number, used_rows
from measurements.sheets.check import SheetCheck
from measurements.sheets.parsing import ParsedRow, parse_row
from measurements.sheets.vocabulary import READINGS
from metrology.ssw import review
from metrology.ssw.bench import CalibrationBench
from metrology.ssw.checks import USABLE_G_KG, USABLE_STOCK_G_KG, examine_flasks, line_problems
from metrology.ssw.document import KclSolution, KclStock, SeawaterBottle, kept
from metrology.ssw.line import fit_line
from metrology.ssw.solutions import FlaskComposition, addition_for, required_keys, stock_of

_USABLE_RANGES_G_KG = {"stocks": USABLE_STOCK_G_KG, "solutions": USABLE_G_KG}


@dataclass
class _Flask:
    """A row that could be parsed. It has a `composition` once its weighings are complete and sound."""

    row: Row
    part: Any  # a `KclStock` or a `KclSolution`
    composition: FlaskComposition | None


def _is_usable(row: Row, mass_fraction_g_kg: float) -> bool:
    low, high = _USABLE_RANGES_G_KG[row.section]
    return low <= mass_fraction_g_kg <= high


class FlaskCheck:
    """Adds the problems and the notes of a sheet's flasks to `check`."""

    def __init__(self, check: SheetCheck, bench: CalibrationBench) -> None:
        self.check = check
        self.bench = bench

    def examine(self, cells: Cells) -> None:
        """Check each flask, and show its mass fraction or what to add to it next."""
        stocks, solutions = self._flasks(cells)
        stocks_g_kg = {}
        for stock in stocks:
            if stock.composition and _is_usable(stock.row, stock.composition.mass_fraction_g_kg):
                stocks_g_kg[stock.row.cells["name"]] = stock.composition.mass_fraction_g_kg

        for flask in (*stocks, *solutions):
            if flask.composition:
                self._note_composition(flask.row, flask.composition)
            elif not self._has_wrong_weighing(flask.row):
                self._guide(flask, stocks_g_kg)
            if flask.row.section == "solutions":
                note_readings(self.check, flask.row, flask.part, self.bench)
        self._note_residuals(solutions)

    def _flasks(self, cells: Cells) -> tuple[list[_Flask], list[_Flask]]:
        """Report the problems of the stocks and the solutions, and give those that could be parsed."""
        solution_rows = used_rows(cells, "solutions")
        stocks = self._parsed(KclStock, used_rows(cells, "stocks"))
        solutions = self._parsed(KclSolution, solution_rows)
        examined = examine_flasks([flask.part for flask in stocks], [flask.part for flask in solutions], self.bench)
        for problem in examined.problems:
            match problem.path:
                case ("stocks", int(place), *path_in_row):
                    self.check.add_consequence(stocks[place], replace(problem, path=tuple(path_in_row)))
                case ("solutions", int(place), *path_in_row):
                    self.check.add_consequence(solutions[place], replace(problem, path=tuple(path_in_row)))
                case _ if len(solutions) == len(solution_rows):
                    # A problem of the whole line is known only if no solution had to be left out.
                    self.check.add([problem])
        return _with_compositions(stocks, examined.stocks), _with_compositions(solutions, examined.solutions)

    def _parsed(self, shape: type[KclStock], rows: list[Row]) -> list[Any]:
        parsed_rows = []
        for row in rows:
            parsed = parse_row(shape, row)
            self.check.add(parsed.problems)
            has_numbers = any(is_number(key) for key in parsed.row.cells)
            if not has_numbers and not parsed.problems:
                self.check.refuse(row, "rejected", "Nothing was measured here, so there is nothing to reject.")
            if parsed.part:
                parsed_rows.append(parsed)
        return parsed_rows

    def _has_wrong_weighing(self, row: Row) -> bool:
        for problem in self.check.problems:
            if problem.path[0] == row.path and not problem.missing and READINGS not in problem.key:
                return True
        return False

    def _note_composition(self, row: Row, composition: FlaskComposition) -> None:
        path = f"{row.path}.flask_full_g"
        mass_fraction_g_kg = composition.mass_fraction_g_kg
        shown = f"{show(mass_fraction_g_kg, 5)} g/kg"
        self.check.note(path, f"Mass fraction {shown}")
        if composition.evaporated_g is not None:
            text = f"{show(composition.evaporated_g, 4)} g evaporated; the mass fraction is now {shown}"
            self.check.note(f"{row.path}.reweighing.flask_full_g", text)
        if row.section == "solutions" and _is_usable(row, mass_fraction_g_kg):
            remark = review.range_remark(mass_fraction_g_kg)
            if remark:
                self.check.warn(path, f"The {remark}.")

    def _guide(self, flask: _Flask, stocks_g_kg: dict[str, float]) -> None:
        """Say how much water or stock to add, once only the last weighing is missing."""
        row = flask.row
        path = f"{row.path}.flask_full_g"
        lacking = {key for key in required_keys(flask.part) if getattr(flask.part, key) is None}
        if lacking == {"air", "flask_full_g"}:
            self.check.guide(path, "Enter the air conditions to see how much to add.")
        if lacking != {"flask_full_g"} or "target_g_kg" not in row.cells:
            return
        liquid = "water"
        stock = stock_of(flask.part)
        if stock:
            if stock not in stocks_g_kg:
                return
            liquid = f"stock {stock}"

        target_g_kg = float(parse_number(row.cells["target_g_kg"]))
        if not _is_usable(row, target_g_kg):
            low, high = _USABLE_RANGES_G_KG[row.section]
            self.check.warn(path, f"Choose a target from {low:g} to {high:g} g/kg.")
            return
        addition = addition_for(flask.part, target_g_kg, self.bench, stocks_g_kg)
        until = f"until the balance shows {show(addition.flask_full_g, 3)} g"
        self.check.guide(path, f"Add {show(addition.weight_g, 3)} g of {liquid}, {until}")

    def _note_residuals(self, solutions: list[_Flask]) -> None:
        """Show each solution against the line so far, so that a slip is seen while its flask is still there."""
        rows = []
        mass_fractions_g_kg = []
        ratios = []
        for flask in solutions:
            if flask.composition and not flask.part.rejected and kept(flask.part.readings_2rt):
                rows.append(flask.row)
                mass_fractions_g_kg.append(flask.composition.mass_fraction_g_kg)
                ratios.append(self.bench.ratio(flask.part.readings_2rt))
        if any(line_problems(mass_fractions_g_kg, ratios)):
            return
        line = fit_line(mass_fractions_g_kg, ratios)
        suspect_place = review.suspect_solution(line)
        for place, row in enumerate(rows):
            path = f"{row.path}.{READINGS}.0"
            residual = ratios[place] - line.ratio_at(mass_fractions_g_kg[place])
            text = f"{show(residual * 1e6, 0)} × 10⁻⁶ from the line"
            if place == suspect_place:
                self.check.warn(path, f"Suspect: {text}. Check its weighings.")
            else:
                self.check.note(path, text)


def _with_compositions(rows: list[ParsedRow], compositions: list[FlaskComposition | None]) -> list[_Flask]:
    pairs = zip(rows, compositions, strict=True)
    return [_Flask(parsed.row, parsed.part, composition) for parsed, composition in pairs]


def note_readings(check: SheetCheck, row: Row, sample: KclSolution | SeawaterBottle, bench: CalibrationBench) -> None:
    """Show the mean ratio of a solution or a bottle, and warn of its rejections and of readings that disagree."""
    path = f"{row.path}.{READINGS}.0"
    if kept(sample.readings_2rt):
        check.note(path, f"Mean ratio {show(bench.ratio(sample.readings_2rt), 6)}")
    if sample.rejected:
        check.warn(path, f"Rejected: {sample.rejected}")
    else:
        remark = review.readings_remark(sample.readings_2rt)
        if remark:
            check.warn(path, f"The {remark}.")
    for place, reading in zip(row.replicates, sample.readings_2rt, strict=True):
        if reading.rejected:
            check.warn(path, f"Reading {place + 1} rejected: {reading.rejected}")
