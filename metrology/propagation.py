"""One model function serves the plain value, the GUM budget and the Monte Carlo check.

A model takes a `Deviates` and writes each input as `value + u * deviates(source)`. Inputs that name
the same source move together, which is how an error common to a whole run is never averaged down.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from GTC import reporting, ureal

from metrology.documents import Measured
from metrology.numeric import Real

Distribution: TypeAlias = Literal["normal", "rectangular", "triangular"]


class Source(NamedTuple):
    """One independent cause of error. A budget shows the sources of a `group` as one line."""

    group: str
    key: str = ""
    distribution: Distribution = "normal"


Deviates: TypeAlias = Callable[[Source], Real]  # each has mean 0 and standard deviation 1
Model: TypeAlias = Callable[[Deviates], Real]


def exact(source: Source) -> float:
    """The deviates that give a model's plain value."""
    return 0.0


def vary(measured: Measured, source: Source, deviates: Deviates, default_u: float = 0) -> Real:
    """An input of a model that no instrument corrects: its value, and its error. Without a u it has `default_u`."""
    u = measured.u
    if u is None:
        u = default_u
    if u == 0:
        return measured.value
    return measured.value + u * deviates(source)


def contributions(model: Model) -> dict[str, float]:
    """Each group's contribution to the model's standard uncertainty, to first order (GUM 5.1.2).

    They are in the unit of the model's output.

    >>> contributions(lambda deviates: 10 + 0.5 * deviates(Source("Balance")) - 2 * deviates(Source("Bath")))
    {'Balance': 0.5, 'Bath': 2.0}
    """
    return contributions_to_each(lambda deviates: {"": model(deviates)})[""]


def contributions_to_each(model: Callable[[Deviates], Mapping[str, Real]]) -> dict[str, dict[str, float]]:
    """What `contributions` gives, for each output of a model that has several named outputs."""
    inputs: dict[Source, Real] = {}

    @cache
    def deviate(source: Source) -> Real:
        inputs[source] = ureal(0, 1)
        return inputs[source]

    def by_group(output: Real) -> dict[str, float]:
        is_exact = isinstance(output, int | float)
        components = defaultdict(list)
        for source, number in inputs.items():
            component = 0.0 if is_exact else reporting.u_component(output, number)
            components[source.group].append(component)
        return {group: math.hypot(*of_group) for group, of_group in components.items()}

    return {name: by_group(output) for name, output in model(deviate).items()}
