"""How the time for a comparison grows with its participants. It is processor time, so other work counts little."""

import random
import time
from collections.abc import Callable
from typing import Any

from metrology.comparison.counted import Results
from metrology.comparison.document import HIERARCHICAL, ComparisonDocument
from metrology.comparison.estimates import reference_value
from metrology.documents import parse
from metrology.kinds import evaluate


def constructed_comparison(count: int, *, with_dof: bool) -> dict[str, Any]:
    """A comparison in which a fifth of the participants understate their uncertainty tenfold."""
    generator = random.Random(1)
    results = []
    for place in range(count):
        u = generator.uniform(0.5, 3)
        true_sd = u
        if place % 5 == 0:
            true_sd = 10 * u
        result = {"lab": f"L{place}", "value": generator.gauss(100, true_sd), "u": u}
        if with_dof:
            result["dof"] = 2 + place % 30
        results.append(result)
    return {"kind": "comparison", "method": "largest-consistent-subset", "results": results}


def cpu_seconds(work: Callable[..., object], *arguments: object) -> float:
    """The shortest of three calls."""
    times = []
    for _ in range(3):
        began = time.process_time()
        work(*arguments)
        times.append(time.process_time() - began)
    return min(times)


def _exact_subsets(document: ComparisonDocument) -> object:
    return Results.of(document).subsets


def seconds_to_evaluate(count: int, *, with_dof: bool) -> tuple[float, float]:
    """For the whole evaluation but the exact subset, and for that subset."""
    document = constructed_comparison(count, with_dof=with_dof)
    subset = cpu_seconds(_exact_subsets, parse(ComparisonDocument, document))
    return cpu_seconds(evaluate, document) - subset, subset


def main() -> None:
    for with_dof in (False, True):
        print("Every result has degrees of freedom:" if with_dof else "No result has degrees of freedom:")
        for method in HIERARCHICAL:
            document = parse(ComparisonDocument, {**constructed_comparison(20, with_dof=with_dof), "method": method})
            print(f"  {method}, 20 participants: {cpu_seconds(reference_value, document):.3f} s (aim: under 1)")
        smaller, smaller_subset = seconds_to_evaluate(100, with_dof=with_dof)
        larger, larger_subset = seconds_to_evaluate(300, with_dof=with_dof)
        growth = f"{smaller:.2f} s for 100, {larger:.2f} s for 300; ratio {larger / smaller:.1f}"
        print(f"  every method but the exact subset: {growth} (aim: about 3)")
        print(f"  the exact subset: {smaller_subset:.2f} s for 100, {larger_subset:.2f} s for 300")


if __name__ == "__main__":
    main()
