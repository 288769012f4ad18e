"""How the time for a comparison grows with its participants. It is processor time, so other work counts little."""

import random
import time
from collections.abc import Callable
from typing import Any

from metrology.comparison.advice import advice
from metrology.comparison.counted import Results
from metrology.comparison.document import HIERARCHICAL, METHODS, ComparisonDocument
from metrology.comparison.estimates import chosen_consensus, consensus_by, estimate, reference_value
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
    return {"kind": "comparison", "method": "mean", "results": results}


def cpu_seconds(work: Callable[..., object], *arguments: object) -> float:
    """The shortest of three calls."""
    times = []
    for _ in range(3):
        began = time.process_time()
        work(*arguments)
        times.append(time.process_time() - began)
    return min(times)


def _every_method_but_the_subset(document: ComparisonDocument) -> None:
    results = Results.of(document)
    chosen = chosen_consensus(results, document)
    for method in METHODS:
        if method not in (document.method, "largest-consistent-subset"):
            consensus = consensus_by(method, results, document.prior)
            if consensus:
                estimate(results, method, consensus, chosen)
    advice(results.values, results.variances)


def main() -> None:
    for with_dof in (False, True):
        print("Every result has degrees of freedom:" if with_dof else "No result has degrees of freedom:")
        for method in HIERARCHICAL:
            document = parse(ComparisonDocument, {**constructed_comparison(20, with_dof=with_dof), "method": method})
            print(f"  {method}, 20 participants: {cpu_seconds(reference_value, document):.3f} s (aim: under 1)")
        hundred = constructed_comparison(100, with_dof=with_dof)
        most = constructed_comparison(300, with_dof=with_dof)
        smaller = cpu_seconds(_every_method_but_the_subset, parse(ComparisonDocument, hundred))
        larger = cpu_seconds(_every_method_but_the_subset, parse(ComparisonDocument, most))
        growth = f"{smaller:.2f} s for 100, {larger:.2f} s for 300; ratio {larger / smaller:.1f}"
        print(f"  every method but the exact subset: {growth} (aim: about 3)")
        print(f"  the whole result for 300, with the exact subset and all pairs: {cpu_seconds(evaluate, most):.1f} s")


if __name__ == "__main__":
    main()
