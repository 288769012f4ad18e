"""Taking in a logger's file, against SQLite's own bulk insert of a row for each value."""

import io
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import chain

from benchmarks.measuring import new_laboratory, peak_mb, seconds

CHANNELS = 8


def constructed(values: int) -> bytes:
    began, header = datetime(2024, 1, 1, tzinfo=UTC), "".join(f",10{n} (VDC),Alarm 10{n}" for n in range(CHANNELS))
    rows = (
        f"{scan},{began + timedelta(seconds=scan):%Y/%m/%d %H:%M:%S}:000"
        + "".join(f",0.7{(scan * 7 + n * 1013) % 999_983:06},0" for n in range(CHANNELS))
        for scan in range(1, values // CHANNELS + 1)
    )
    file = io.BytesIO()
    file.writelines(f"{row}\n".encode() for row in chain([f"Scan,Time{header}"], rows))
    return file.getvalue()


def main() -> None:
    lab = new_laboratory()
    from django.conf import settings

    from laboratory.background import jobs
    from measurements.uploads.services import post_upload

    def ingest(content: bytes) -> None:
        upload, _ = post_upload(actor=lab.operator_a, content=content)
        jobs.run_waiting()
        upload.refresh_from_db()
        assert upload.status == "read", upload.error

    def insert() -> None:
        rows = ((n // CHANNELS, "10", "2024-01-01T00:00:00", "0.7000001") for n in range(10**6))
        with closing(sqlite3.connect(settings.DATA_DIR / "bare.sqlite3")) as database, database:
            database.execute("CREATE TABLE reading (id INTEGER PRIMARY KEY, line, channel, time, value)")
            database.executemany("INSERT INTO reading (line, channel, time, value) VALUES (?, ?, ?, ?)", rows)

    ingest(constructed(1000))
    small, large = (seconds(partial(ingest, constructed(values))) for values in (10**5, 10**6))
    peak = peak_mb()
    print(f"1e6 values: {large:.2f} s, {large / seconds(insert):.1f} times the bare insert; peak {peak:.0f} MB")
    print(f"Ten times the rows: {large / small:.1f} times the time")


if __name__ == "__main__":
    main()
