"""Builds the `salinometer-run` document of a salinometer run."""

import re
from zoneinfo import ZoneInfo

from laboratory.models import Laboratory
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from measurements.runs.record_cache import RecordCache
from measurements.salinometer_runs.models import SalinometerRun
from measurements.salinometer_runs.standards import standard_of, why_not_valid
from measurements.sheets.cells import Cells, Row, conditions_of, used_rows
from measurements.sheets.parsing import document_part
from metrology.clock import span_a_change
from metrology.scale.salinometer_times import clock_reading

_CLOCK = re.compile(
    r"(?P<hours>[0-9]{1,2})[:.h](?P<minutes>[0-5][0-9])(?::(?P<seconds>[0-5][0-9]))?"
    r"(?: ?(?P<sign>[+-])(?P<offset_hours>[01][0-9]|2[0-3]):(?P<offset_minutes>[0-5][0-9]))?"
)


def seconds_of(clock: str) -> int | None:
    """Give a typed time in seconds from midnight, or None if it is no time. After midnight, the hours count on.

    >>> seconds_of("09:30:15"), seconds_of("24:10"), seconds_of("noon")
    (34215, 87000, None)
    """
    match = _CLOCK.fullmatch(clock)
    if match is None:
        return None
    return int(match["hours"]) * 3600 + int(match["minutes"]) * 60 + int(match["seconds"] or 0)


def utc_offset_s_of(clock: str) -> int | None:
    """Give the UTC offset of a time such as 02:05+01:00, in seconds, or None if it has none."""
    match = _CLOCK.fullmatch(clock)
    if match is None or match["sign"] is None:
        return None
    seconds = int(match["offset_hours"]) * 3600 + int(match["offset_minutes"]) * 60
    if match["sign"] == "-":
        return -seconds
    return seconds


def zone_of(run: SalinometerRun) -> ZoneInfo:
    """Give the time zone of the salinometer's clock, which is the laboratory's unless the instrument has its own."""
    return ZoneInfo(run.salinometer.time_zone or Laboratory.current().time_zone)


def is_standard(name: str, run: SalinometerRun) -> bool:
    """Whether a row's name is the standard's code or the word Standard, with or without more words after it.

    Case and punctuation do not matter, so “p-165 end” is a bottle of P165.
    """
    characters = [re.escape(character) for character in run.standard.code if character.isalnum()]
    code_pattern = r"[\W_]*".join(characters)
    return bool(re.fullmatch(rf"({code_pattern}|standard)(\s.*)?", name, re.IGNORECASE))


def limits_of(run: SalinometerRun) -> dict[str, float]:
    """Give the largest allowed drifts. A recorded run keeps those of its day."""
    if run.limits:
        return dict(run.limits)
    laboratory = Laboratory.current()
    return {
        "standby": float(laboratory.standby_limit),
        "zero": float(laboratory.zero_limit),
        "drift": float(laboratory.drift_limit),
    }


def salinometer_document(run: SalinometerRun, cache: RecordCache) -> Document:
    """Give the document of a recorded run."""
    return document_from(run, cache.cells(run), cache)


def document_from(run: SalinometerRun, cells: Cells, cache: RecordCache) -> Document:
    """Give the document of any cells that parse. Raise `NoDocumentYet` if the standard was not valid on the day."""
    standard = standard_of(run.standard)
    fault = why_not_valid(run.standard, run.measured_date)
    if fault or standard is None:
        raise NoDocumentYet(fault)
    samples = [_sample_of(row, run) for row in used_rows(cells, "waters")]
    document = {
        **cache.particulars(run),
        "kind": "salinometer-run",
        "standard": run.standard.code,
        "standard_k15": without_empty({"value": standard.k15, "u": standard.u}),
        "bath_temperature_c": float(run.bath_c),
        "limits": limits_of(run),
        "conditions": document_part(conditions_of(cells)),
        "samples": samples,
    }
    if run.correction != SalinometerRun.Correction.OFFSET:
        document["correction"] = str(run.correction)
    if _needs_zone(run, samples):
        document["time_zone"] = zone_of(run).key
    return document


def _sample_of(row: Row, run: SalinometerRun) -> Document:
    part = document_part(row)
    clock = part.pop("time", "")
    return {
        **without_empty({"time_s": seconds_of(clock), "utc_offset_s": utc_offset_s_of(clock)}),
        "readings_2rt": [],
        **part,
        "is_standard": is_standard(part["name"], run),
    }


def _needs_zone(run: SalinometerRun, samples: list[Document]) -> bool:
    """Whether the clocks changed during the run, and its times do not say so themselves."""
    if any("utc_offset_s" in sample for sample in samples):
        return False
    readings = [clock_reading(run.measured_date, sample["time_s"]) for sample in samples if "time_s" in sample]
    return span_a_change(readings, zone_of(run))
