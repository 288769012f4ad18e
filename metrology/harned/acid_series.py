"""Step 2 of a Harned cell measurement: E°*, from cells of HCl in artificial seawater (the LNE paper's eq. 6)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from metrology.budget import BudgetLine, CombinedBudget, combine
from metrology.harned.cell import Bath, apparent_potential_v, budget_of, cell_result, potential_of
from metrology.harned.document import AcidCell, HarnedDocument
from metrology.harned.electrodes import ElectrodeCheck
from metrology.harned.result import AcidCellResult
from metrology.numeric import Real
from metrology.propagation import Deviates, Model, Source, exact, vary
from metrology.results import fields_of

# The names of lines in the budgets.
E0_STAR = "Standard potential E°*"
HCL = "HCl molality"
CHLORIDE = "Chloride molality"


class Extrapolation(NamedTuple):
    """A quadratic in the HCl molality, constant term first, and the standard error of that term."""

    coefficients: list[float]
    u_v: float


@dataclass(frozen=True, kw_only=True)
class AcidSeries:
    """E°* with its budget. Its `model` is independent of everything in the buffer's cells."""

    cells: list[AcidCellResult]
    extrapolation: Extrapolation
    budget: CombinedBudget
    e_prime_budget: CombinedBudget
    model: Model

    @property
    def e0_star_v(self) -> float:
        """The standard potential in the seawater medium: E′ at no HCl."""
        return self.extrapolation.coefficients[0]


class _UsedCell(NamedTuple):
    molality_mol_kg: float
    e_prime_v: float
    budget: CombinedBudget
    model: Model


def extrapolate(molalities_mol_kg: Sequence[float], potentials_v: Sequence[float]) -> Extrapolation:
    """The unweighted quadratic through four or more potentials.

    >>> fit = extrapolate([0.01, 0.02, 0.03, 0.04], [0.2459, 0.2458, 0.2457, 0.2456])
    >>> round(fit.coefficients[0], 9)
    0.246
    """
    # Scaling the molalities and centring the potentials keeps the digits that the fit would otherwise lose.
    scale = max(molalities_mol_kg)
    mean_v = fmean(potentials_v)
    centred_v = np.array(potentials_v) - mean_v
    design = np.vander(np.array(molalities_mol_kg) / scale, 3, increasing=True)
    inverse = np.linalg.pinv(design)
    fitted = inverse @ centred_v
    residual_sd_v = math.hypot(*(centred_v - design @ fitted)) / math.sqrt(len(molalities_mol_kg) - 3)
    coefficients = [float(fitted[0] + mean_v), float(fitted[1] / scale), float(fitted[2] / scale**2)]
    return Extrapolation(coefficients, residual_sd_v * math.hypot(*inverse[0]))


def evaluate_acid_series(document: HarnedDocument, cells: Sequence[AcidCell], electrodes: ElectrodeCheck) -> AcidSeries:
    """E′ of each cell and E°*, in volts, for a document that has no problems.

    u(E°*) has three parts: the extrapolation, the spread of the electrodes, and u(E′) at the lowest molality.
    """
    bath = Bath.of(document, "acid_series")
    results = []
    used = []
    for cell in cells:
        measured = cell_result(cell, "acid_series", bath)
        offset_v = electrodes.offset_v(cell.electrode) if document.correct_electrodes else 0.0
        e_prime_v = u_e_prime_v = None
        if measured.emf_v is not None:
            model = _e_prime_model(cell, bath, offset_v)
            budget = budget_of(model)
            e_prime_v = model(exact)
            u_e_prime_v = budget.u
            if not cell.rejected:
                used.append(_UsedCell(cell.hcl_molality_mol_kg.value, e_prime_v, budget, model))
        results.append(
            AcidCellResult(
                **fields_of(measured),
                electrode=cell.electrode,
                solution=cell.solution,
                electrode_offset_v=offset_v,
                hcl_molality_mol_kg=cell.hcl_molality_mol_kg.value,
                e_prime_v=e_prime_v,
                u_e_prime_v=u_e_prime_v,
                chloride_molality_mol_kg=cell.chloride_molality_mol_kg.value,
            )
        )

    extrapolation = extrapolate([point.molality_mol_kg for point in used], [point.e_prime_v for point in used])
    # Of several cells at the lowest molality, the least certain counts.
    lowest = min(used, key=lambda point: (point.molality_mol_kg, -point.budget.u))
    scatter_lines = [
        BudgetLine("Extrapolation", extrapolation.u_v, len(used) - 3),
        BudgetLine("Spread of the electrodes", electrodes.sd_v, electrodes.dof),
    ]
    return AcidSeries(
        cells=[_with_residual(result, extrapolation) for result in results],
        extrapolation=extrapolation,
        budget=combine([*scatter_lines, BudgetLine("E′ at the lowest molality", lowest.budget.u)]),
        e_prime_budget=lowest.budget,
        model=_e0_star_model(extrapolation.coefficients[0], scatter_lines, lowest),
    )


def _with_residual(cell: AcidCellResult, extrapolation: Extrapolation) -> AcidCellResult:
    if cell.e_prime_v is None:
        return cell
    on_curve_v = float(np.polyval(extrapolation.coefficients[::-1], cell.hcl_molality_mol_kg))
    return replace(cell, residual_v=cell.e_prime_v - on_curve_v)


def _e_prime_model(cell: AcidCell, bath: Bath, offset_v: float) -> Model:
    potential = potential_of(cell, "acid_series")

    def model(deviates: Deviates) -> Real:
        varied = bath.varied(deviates)
        return apparent_potential_v(
            varied.emf_v(potential, cell.pressure_pa) - offset_v,
            varied.slope_v,
            vary(cell.hcl_molality_mol_kg, Source(HCL), deviates),
            vary(cell.chloride_molality_mol_kg, Source(CHLORIDE), deviates),
        )

    return model


def _e0_star_model(e0_star_v: float, scatter_lines: Sequence[BudgetLine], lowest: _UsedCell) -> Model:
    def model(deviates: Deviates) -> Real:
        def own_deviates(source: Source) -> Real:
            # Filed under E°*, these errors are independent of the buffer's, and make one line of its budget.
            return deviates(Source(E0_STAR, source.group))

        scatter_v = sum(line.u * own_deviates(Source(line.name)) for line in scatter_lines)
        e_prime_error_v = lowest.model(own_deviates) - lowest.e_prime_v
        return e0_star_v + scatter_v + e_prime_error_v

    return model
