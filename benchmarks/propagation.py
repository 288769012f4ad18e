"""The Harned cell's model of pH_T: its Monte Carlo check and its GUM budget.

To compare with suncal, which is GPL and so never a dependency, install it apart and name its Python in SUNCAL_PYTHON.
"""

import json
import math
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import best_seconds, peak_mb
from metrology import monte_carlo
from metrology.kinds import evaluate
from metrology.propagation import Model, Source, contributions
from seawater_rm.demo.inputs import document


def _writes(pattern: str) -> Callable[..., "Formula"]:
    """An operation that gives the pattern, with its operands in place of {0} and {1}."""
    return lambda *operands: Formula(f"({pattern.format(*operands)})")


class Formula(str):
    """A text that takes the place of a number, so that running a model writes the model down."""

    __add__ = _writes("{0}+({1})")
    __sub__ = _writes("{0}-({1})")
    __mul__ = _writes("{0}*({1})")
    __truediv__ = _writes("{0}/({1})")
    __pow__ = _writes("{0}**({1})")
    __radd__ = _writes("({1})+{0}")
    __rsub__ = _writes("({1})-{0}")
    __rmul__ = _writes("({1})*{0}")
    __rtruediv__ = _writes("({1})/{0}")
    __rpow__ = _writes("exp({0})")  # the model raises nothing but e to an uncertain power


def harned_model() -> tuple[Model, dict[str, float]]:
    """The model of the demo's run at 25 °C, and its GUM result, as `evaluate` hands them to the Monte Carlo check."""
    with patch.object(monte_carlo, "check", return_value=None) as check:
        evaluate(document("constructed-harned-25") | {"monte_carlo": {}})
    return check.call_args.args[0], check.call_args.kwargs


def as_formula(model: Model) -> tuple[str, int]:
    """The model as a formula of the inputs x0, x1, ..., and the number of those inputs."""
    variables: dict[Source, Formula] = {}

    def variable_for(source: Source) -> Formula:
        return variables.setdefault(source, Formula(f"x{len(variables)}"))

    with patch("GTC.log", _writes("log({0})")):
        formula = model(variable_for)
    return formula, len(variables)


def suncal_times(formula: str, inputs: int) -> Any:
    """What suncal_side.py measures, in suncal's own environment."""
    command = [os.environ["SUNCAL_PYTHON"], str(Path(__file__).with_name("suncal_side.py")), formula, str(inputs)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def main() -> None:
    model, gum = harned_model()
    formula, inputs = as_formula(model)
    generator = np.random.default_rng(1)

    def check(draws: int) -> Any:
        return monte_carlo.check(model, monte_carlo.MonteCarlo(draws=draws), **gum)

    def only_draw() -> None:
        for _ in range(inputs):
            generator.standard_normal(10**6)

    check(10**7)
    print(f"1e7 draws: peak {peak_mb():.0f} MB for the whole process")
    check_s = best_seconds(lambda: check(10**6), repeats=5)
    budget_s = best_seconds(lambda: contributions(model), repeats=20)
    drawing_s = best_seconds(only_draw, repeats=5)
    ratio = check_s / drawing_s
    print(f"1e6 draws of {inputs} inputs: {check_s:.3f} s, {ratio:.2f} times the random numbers on one core")
    if "SUNCAL_PYTHON" not in os.environ:
        print("Set SUNCAL_PYTHON to compare with suncal.")
        return
    theirs = suncal_times(formula, inputs)
    assert math.isclose(theirs["gum_u"], gum["u"], rel_tol=1e-6)
    assert math.isclose(theirs["u"], gum["u"], rel_tol=0.01)
    print(f"Monte Carlo: {theirs['monte_carlo_s'] / check_s:.1f} times as fast as suncal {theirs['version']}")
    print(f"GUM budget: {budget_s * 1e3:.2f} ms, {theirs['gum_s'] / budget_s:.0f} times as fast")


if __name__ == "__main__":
    main()
