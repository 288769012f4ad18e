"""How the time for a comparison grows with its participants. Trying every subset would double it with each one."""

import random
import timeit
from typing import Any

from metrology.kinds import evaluate


def constructed_comparison(count: int) -> dict[str, Any]:
    """A comparison in which a fifth of the participants understate their uncertainty tenfold."""
    generator = random.Random(1)
    results = []
    for place in range(count):
        u = generator.uniform(0.5, 3)
        true_sd = u
        if place % 5 == 0:
            true_sd = 10 * u
        results.append({"lab": f"L{place}", "value": generator.gauss(100, true_sd), "u": u})
    return {"kind": "comparison", "method": "largest-consistent-subset", "results": results}


def seconds_to_evaluate(count: int) -> float:
    document = constructed_comparison(count)
    return min(timeit.repeat(lambda: evaluate(document), number=1, repeat=3))


def main() -> None:
    smaller = seconds_to_evaluate(100)
    larger = seconds_to_evaluate(200)
    print(f"100 participants: {smaller:.2f} s; 200: {larger:.2f} s; ratio {larger / smaller:.1f}")


if __name__ == "__main__":
    main()
