"""Taking in a logger's file, against SQLite's own bulk insert of a row for each value."""

import io
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import partial

from benchmarks.measuring import new_laboratory, peak_mb, seconds

CHANNELS = 8


def constructed_log(value_count: int) -> bytes:
    """A data logger's file with this many voltages, one scan of all channels a second."""
    began = datetime(2024, 1, 1, tzinfo=UTC)
    headings = ["Scan", "Time"]
    for channel in range(CHANNELS):
        headings += [f"10{channel} (VDC)", f"Alarm 10{channel}"]
    file = io.BytesIO()
    file.write(f"{','.join(headings)}\n".encode())
    for scan in range(1, value_count // CHANNELS + 1):
        cells = [str(scan), f"{began + timedelta(seconds=scan):%Y/%m/%d %H:%M:%S}:000"]
        for channel in range(CHANNELS):
            last_digits = (scan * 7 + channel * 1013) % 999_983
            cells += [f"0.7{last_digits:06}", "0"]
        file.write(f"{','.join(cells)}\n".encode())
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

    ingest(constructed_log(1000))  # so that imports are not timed
    small = seconds(partial(ingest, constructed_log(10**5)))
    large = seconds(partial(ingest, constructed_log(10**6)))
    peak = peak_mb()
    print(f"1e6 values: {large:.2f} s, {large / seconds(insert):.1f} times the bare insert; peak {peak:.0f} MB")
    print(f"Ten times the rows: {large / small:.1f} times the time")


if __name__ == "__main__":
    main()
