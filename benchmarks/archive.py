"""Main pages and lists with 300 batches of 2,000 bottles and two calibrations each, and with ten times as many."""

from functools import partial

from benchmarks.measuring import best_seconds, new_laboratory


def main() -> None:
    lab = new_laboratory()
    from django.db import connection, transaction
    from django.test import Client

    from batches.batches.services import fill_batch
    from tests.support.archive import MAIN_ROUTES, grow

    fill_batch(
        actor=lab.operator_a, record=lab.batch, filled_date=lab.batch.filled_date, bottle_count=2000, reason="More"
    )
    certificate = lab.certify()
    browser = Client(HTTP_HOST="localhost")
    browser.force_login(lab.admin)
    keys = {"batch": lab.batch.pk, "certificate": certificate.pk, "run": lab.runs[0].pk}
    addresses = [route.format(**keys) for route in MAIN_ROUTES]

    def times_ms_with(copies: range) -> list[float]:
        """Add these copies of the batch, then time each address."""
        with transaction.atomic():
            grow(lab.batch, copies)
        connection.close()
        assert {browser.get(address).status_code for address in addresses} == {200}
        return [1000 * best_seconds(partial(browser.get, address), repeats=7) for address in addresses]

    small = times_ms_with(range(1, 300))
    large = times_ms_with(range(300, 3000))
    for address, before, after in zip(addresses, small, large, strict=True):
        print(f"{before:6.0f} ms {after:6.0f} ms  {address}")
    print(f"The slowest: {max(small):.0f} ms, then {max(large):.0f} ms; ratio {max(large) / max(small):.2f}")


if __name__ == "__main__":
    main()
