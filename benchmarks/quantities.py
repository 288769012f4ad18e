"""Time and queries for materials of 5, 10, 25 and 50 quantities, from the definition to the certificate's pages."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from benchmarks.measuring import new_laboratory

COUNTS = (5, 10, 25, 50)


class Cost(NamedTuple):
    seconds: float  # of the processor, so that other work on the machine does not count
    queries: int


def _cost_of(work: Callable[[], Any]) -> tuple[Cost, Any]:
    from django.db import connection

    queries = 0

    def counting(execute: Callable[..., Any], *arguments: Any) -> Any:
        nonlocal queries
        queries += 1
        return execute(*arguments)

    began = time.process_time()
    with connection.execute_wrapper(counting):
        outcome = work()
    return Cost(time.process_time() - began, queries), outcome


def _costs(lab: Any, count: int) -> dict[str, Cost]:
    from django.test import Client
    from django.urls import reverse

    from certificates.printouts.services import request_file
    from laboratory.background import jobs
    from tests.support.many_quantities import studied_batch
    from tests.support.studies import certify_with_flags

    def report() -> None:
        request_file(actor=lab.operator_a, batch=batch, kind="report")
        jobs.run_waiting()

    costs = {}
    costs["Definition, runs, studies, budget"], batch = _cost_of(partial(studied_batch, lab, count))
    costs["Review, issue and signed PDF"], certificate = _cost_of(partial(certify_with_flags, lab, batch))
    costs["Certification report"], _ = _cost_of(report)
    browser = Client(HTTP_HOST="localhost")
    browser.force_login(lab.admin)
    run = batch.runs.earliest("pk")
    pages = {
        "Page of the batch": batch.get_absolute_url(),
        "Page of its budget": reverse("budget", args=[batch.pk]),
        "Page of its checks": reverse("checks", args=[batch.pk]),
        "Page of a run": run.get_absolute_url(),
        "Sheet of a run": run.sheet_url,
        "Page of a study": batch.studies.earliest("pk").get_absolute_url(),
        "Page of the certificate": certificate.get_absolute_url(),
        "Trace": reverse("trace", args=[certificate.pk]),
    }
    for name, address in pages.items():
        costs[name], answer = _cost_of(partial(browser.get, address))
        assert answer.status_code == 200, address
    return costs


def main() -> None:
    lab = new_laboratory()
    _costs(lab, 1)  # imports and templates are loaded by this, and not counted
    by_count = {count: _costs(lab, count) for count in COUNTS}
    fewest = COUNTS[0]
    most = COUNTS[-1]
    print(
        f"Seconds and queries for {', '.join(map(str, COUNTS))} quantities, and their growth from {fewest} to {most}:"
    )
    ratios = []
    for name in by_count[fewest]:
        cells = [f"{costs[name].seconds:6.2f} s {costs[name].queries:6d}" for costs in by_count.values()]
        time_ratio = by_count[most][name].seconds / by_count[fewest][name].seconds
        query_ratio = by_count[most][name].queries / by_count[fewest][name].queries
        ratios.append((time_ratio, query_ratio))
        print(f"{name:34} {'  '.join(cells)}   ×{time_ratio:4.1f} ×{query_ratio:4.1f}")
    largest_time, largest_queries = (max(column) for column in zip(*ratios, strict=True))
    print(f"For {most // fewest} times the quantities: at most {largest_time:.1f} times the time,", end=" ")
    print(f"and {largest_queries:.1f} times the queries.")


if __name__ == "__main__":
    main()
