"""One quantity's budget for any shelf life, and the longest shelf life that meets a target."""

import math
from dataclasses import dataclass

from metrology.budget import BudgetLine, combine
from metrology.coverage import BottleError, Expansion, expand_to_cover
from metrology.studies import drift
from metrology.studies.certified.document import LONGEST_MONTHS, CharacterisedQuantity, DriftComponent
from metrology.studies.drift import DAYS

_SEARCH_STEPS = 100
_BISECTIONS = 40


def _drift(part: DriftComponent, time: float) -> float:
    """Slope times time, whether the slope is significant or not."""
    if part.trend is None:
        return 0.0
    return part.trend.slope * time


def _drift_line(name: str, part: DriftComponent, time: float) -> BudgetLine:
    if part.trend is None:
        return BudgetLine(name, 0.0)
    return BudgetLine(name, drift.u_per_time(part.trend.as_slope(), part.method) * time, part.trend.points - 2)


def _slope_line(name: str, part: DriftComponent, time: float) -> BudgetLine:
    """The random part of a drift: how well its slope is known."""
    if part.trend is None:
        return BudgetLine(name, 0.0)
    return BudgetLine(name, part.trend.u_slope * time, part.trend.points - 2)


@dataclass(frozen=True)
class QuantityBudget:
    """The budget of one quantity, as a function of its shelf life in months."""

    quantity: CharacterisedQuantity
    fixed_k: float | None

    @property
    def study_units_per_month(self) -> float:
        """One month in the stability study's unit of time."""
        return DAYS["months"] / DAYS[self.quantity.stability.time_unit]

    def storage_drift(self, months: float) -> float:
        """The change that the stability study predicts, with its sign, in the unit of the value."""
        stability = self.quantity.stability
        time = months * self.study_units_per_month
        if stability.accelerated:
            return stability.accelerated.rate_bound * abs(self.quantity.value) * time
        return _drift(stability, time)

    def _stability_line(self, months: float) -> BudgetLine:
        """The bound from an accelerated study counts as a full drift. Its own uncertainty is in it already."""
        if self.quantity.stability.accelerated:
            return BudgetLine("Stability", abs(self.storage_drift(months)) / math.sqrt(3))
        return _drift_line("Stability", self.quantity.stability, months * self.study_units_per_month)

    def _with_other_lines(self, stability: BudgetLine, transport: BudgetLine) -> list[BudgetLine]:
        quantity = self.quantity
        homogeneity_dof = quantity.homogeneity.dof
        if quantity.homogeneity.method == "single-sample":
            homogeneity_dof = None  # Student's t is in its u already
        return [
            BudgetLine("Characterisation", quantity.u, quantity.dof),
            BudgetLine("Homogeneity", quantity.homogeneity.u or 0, homogeneity_dof),
            stability,
            transport,
            *(BudgetLine(extra.name or "", extra.u or 0, extra.dof) for extra in quantity.extra),
        ]

    def lines(self, months: float) -> list[BudgetLine]:
        """The components as their methods give them, without the line for uncorrected drift."""
        transport = self.quantity.transport
        return self._with_other_lines(
            self._stability_line(months),
            _drift_line("Transport", transport, transport.exposure or 0),
        )

    def bottle_error(self, months: float) -> BottleError:
        """How a bottle may differ from the value on the last day. It may have been shipped, stored, or both."""
        transport = self.quantity.transport
        exposure = transport.exposure or 0
        random_lines = self._with_other_lines(
            _slope_line("Stability", self.quantity.stability, months * self.study_units_per_month),
            _slope_line("Transport", transport, exposure),
        )
        random_parts = combine(random_lines)
        in_storage = self.storage_drift(months)
        in_transport = _drift(transport, exposure)
        shift = max(abs(in_storage), abs(in_transport), abs(in_storage + in_transport))
        return BottleError(shift, random_parts.u, random_parts.effective_dof)

    def expansion(self, months: float) -> Expansion:
        """The combined u in the unit of the value, with its k and coverage, for this shelf life."""
        u = math.hypot(*(line.u for line in self.lines(months)))
        return expand_to_cover(u, self.bottle_error(months), self.fixed_k)

    def by_default_methods(self) -> "QuantityBudget":
        """The same budget, had each study used its default method."""
        quantity = self.quantity
        homogeneity = quantity.homogeneity
        if homogeneity.u_by_default_method and homogeneity.u_by_default_method != homogeneity.u:
            homogeneity = homogeneity.model_copy(update={"u": homogeneity.u_by_default_method, "method": None})
        changes = {
            "homogeneity": homogeneity,
            "stability": quantity.stability.model_copy(update={"method": drift.DEFAULT_METHOD}),
            "transport": quantity.transport.model_copy(update={"method": drift.DEFAULT_METHOD}),
        }
        return QuantityBudget(quantity.model_copy(update=changes), self.fixed_k)

    def longest_months(self, target_u: float) -> float | None:
        """The months up to which u meets the target: 0 if none does, and None if every one does."""
        if self.expansion(0).u >= target_u:
            return 0.0
        u_per_month = self._stability_line(1).u
        other_u = math.hypot(*(line.u for line in self.lines(0)))
        # Uncorrected drift can only add to u, so the answer is at most that of the other lines alone.
        at_most = drift.longest_life(u_per_month, target_u, other_u)
        if at_most is None:
            return None
        # u may fall where k steps up. So look for its first crossing, and try each shelf life that can be chosen.
        steps = {at_most * step / _SEARCH_STEPS for step in range(1, _SEARCH_STEPS + 1)}
        whole_months = range(1, min(int(at_most), LONGEST_MONTHS) + 1)
        within = 0.0
        for months in sorted(steps.union(whole_months)):
            if self.expansion(months).u > target_u:
                return self._crossing(target_u, within, months)
            within = months
        return at_most

    def _crossing(self, target_u: float, within: float, beyond: float) -> float:
        """By bisection that stays on the side that meets the target, because u can jump across it."""
        for _ in range(_BISECTIONS):
            middle = (within + beyond) / 2
            if self.expansion(middle).u > target_u:
                beyond = middle
            else:
                within = middle
        return within
