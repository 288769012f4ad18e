"""Time suncal on a formula of standard normal inputs x0, x1, ..., and print its figures as JSON.

propagation.py runs this in suncal's own environment, with the formula and the number of inputs as arguments.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import suncal


def timed(calculate: Callable[[], Any], repeats: int) -> tuple[float, float]:
    """The standard uncertainty that a calculation gives, and its shortest time in seconds."""
    times_s = []
    for _ in range(repeats):
        began = time.perf_counter()
        u = float(calculate().uncertainty["y"])
        times_s.append(time.perf_counter() - began)
    return u, min(times_s)


def main(formula: str, input_count: int) -> None:
    model = suncal.Model(f"y = {formula}")
    for place in range(input_count):
        model.var(f"x{place}").measure(0).typeb(dist="normal", std=1)
    gum_u, gum_s = timed(model.calculate_gum, repeats=2)
    u, monte_carlo_s = timed(lambda: model.monte_carlo(samples=10**6), repeats=3)
    figures = {"version": suncal.__version__, "gum_u": gum_u, "gum_s": gum_s, "u": u, "monte_carlo_s": monte_carlo_s}
    print(json.dumps(figures))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
