"""Uncertainty budgets, and the `budget` kind of document."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from metrology import monte_carlo
from metrology.documents import DocumentError, Name, Part, Problem, Reason, ResultData, Whole
from metrology.monte_carlo import MonteCarlo
from metrology.numeric import Real
from metrology.propagation import Deviates, Distribution, Source
from metrology.rounding import statement

METHOD_VERSION = "1"
COVERAGE_FACTOR = 2.0
_FEW_DEGREES_OF_FREEDOM = 10

CoverageFactor = Annotated[float, Field(ge=1, le=20)]


class Line(NamedTuple):
    """One line of a budget: a standard uncertainty in the unit of the result. `dof` None is infinite."""

    name: str
    u: float
    dof: float | None = None


def combine(lines: Sequence[Line]) -> ResultData:
    """Independent lines in quadrature, with their shares of the variance and Welch–Satterthwaite (GUM G.4.1)."""
    u = math.hypot(*(line.u for line in lines))
    shares = [(line.u / u) ** 2 if u else 0.0 for line in lines]
    inverse_dof = sum(share**2 / line.dof for share, line in zip(shares, lines, strict=True) if line.dof)
    return {
        "u": u,
        "effective_dof": 1 / inverse_dof if inverse_dof > 1e-12 else None,
        "components": [line._asdict() | {"share": share} for line, share in zip(lines, shares, strict=True)],
    }


def expand(value: float, u: float, k: float = COVERAGE_FACTOR) -> ResultData:
    """The keys with which a result states its value."""
    return {"u": u, "k": k, "expanded_u": k * u, "statement": statement(value, k * u)}


class Component(Part):
    name: Name
    u: float = Field(ge=0, le=1e30, description="Standard uncertainty, before `sensitivity`.")
    sensitivity: float = Field(default=1, ge=-1e30, le=1e30)
    dof: float | None = Field(default=None, ge=1, description="Degrees of freedom; infinite if absent.")
    distribution: Distribution = Field(default="normal", description="Used by the Monte Carlo check.")
    reason: Reason | None = Field(default=None, description="Why a component of zero is negligible.")


class BudgetDocument(Part):
    """A value, and the independent components of its uncertainty."""

    kind: Literal["budget"]
    value: float = Field(ge=-1e30, le=1e30)
    unit: Name | None = None
    components: list[Component] = Field(min_length=1, max_length=100)
    k: CoverageFactor = COVERAGE_FACTOR
    significant_digits: Whole | None = Field(default=None, ge=1, le=6, description="Of U; 2 if absent.")
    decimals: Whole | None = Field(default=None, ge=-15, le=30, description="Instead of `significant_digits`.")
    monte_carlo: MonteCarlo | None = None


def evaluate(document: BudgetDocument) -> ResultData:
    if document.decimals is not None and document.significant_digits is not None:
        raise DocumentError(Problem(("decimals",), "Give either decimals or significant_digits, not both."))
    lines = [Line(part.name, abs(part.sensitivity) * part.u, part.dof) for part in document.components]
    if max(line.u for line in lines) < 1e-60:
        raise DocumentError(Problem(("components",), "Every u is zero, and an uncertainty of zero cannot be stated."))
    budget = combine(lines)
    expanded_u = document.k * budget["u"]

    def model(deviates: Deviates) -> Real:
        return document.value + sum(
            part.sensitivity * part.u * deviates(Source(part.name, str(index), part.distribution))
            for index, part in enumerate(document.components)
        )

    request = document.monte_carlo
    check = monte_carlo.check(model, request, value=document.value, u=budget["u"]) if request else None
    warnings = [
        f"The component “{part.name}” is zero, and no reason is given."
        for part, line in zip(document.components, lines, strict=True)
        if line.u == 0 and not part.reason
    ]
    dof = budget["effective_dof"]
    if dof and dof < _FEW_DEGREES_OF_FREEDOM and document.k <= COVERAGE_FACTOR:
        warnings.append(f"With {dof:.1f} effective degrees of freedom, k = {document.k:g} covers less than 95 %.")
    return {
        "value": document.value,
        "unit": document.unit,
        **budget,
        "k": document.k,
        "expanded_u": expanded_u,
        "statement": statement(
            document.value, expanded_u, significant_digits=document.significant_digits or 2, decimals=document.decimals
        ),
        "monte_carlo": check,
        "warnings": warnings + monte_carlo.warnings_from(check),
    }
