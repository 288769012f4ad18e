import re
from zoneinfo import ZoneInfo

from laboratory.models import Laboratory
from measurements.models import SalinometerRun
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from measurements.runs.record_cache import RecordCache
from measurements.salinometer_runs.standards import standard_of, why_not_valid
from measurements.sheets.cells import Cells, Row, conditions_of, used_rows
from measurements.sheets.parsing import document_part
from metrology.clock import span_a_change
from metrology.scale.salinometer_times import clock_reading

_CLOCK = re.compile(
    r"([0-9]{1,2})[:.h]([0-5][0-9])(?::([0-5][0-9]))?"
    r"(?: ?(?P<sign>[+-])(?P<offset_hours>[01][0-9]|2[0-3]):(?P<offset_minutes>[0-5][0-9]))?"
)


def seconds_of(clock: str) -> int | None:
    """Past midnight, the hours count on: 24:10."""
    found = _CLOCK.fullmatch(clock)
    return int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3] or 0) if found else None


def utc_offset_s_of(clock: str) -> int | None:
    """The UTC offset of a time such as 02:05+01:00, in seconds; None if it has none."""
    found = _CLOCK.fullmatch(clock)
    if found is None or found["sign"] is None:
        return None
    seconds = int(found["offset_hours"]) * 3600 + int(found["offset_minutes"]) * 60
    return -seconds if found["sign"] == "-" else seconds


def zone_of(run: SalinometerRun) -> ZoneInfo:
    """The time zone of the salinometer's clock, which is the laboratory's unless the instrument names its own."""
    return ZoneInfo(run.salinometer.time_zone or Laboratory.current().time_zone)


def _needs_zone(run: SalinometerRun, samples: list[Document]) -> bool:
    """Whether the clocks changed during the run, and its times do not say so themselves."""
    if any("utc_offset_s" in sample for sample in samples):
        return False
    readings = [clock_reading(run.measured_date, sample["time_s"]) for sample in samples if "time_s" in sample]
    return span_a_change(readings, zone_of(run))


def is_standard(name: str, run: SalinometerRun) -> bool:
    """Named as the standard's batch or as Standard, perhaps with a word after it: P165, p-165 end."""
    spelt = r"[\W_]*".join(re.escape(each) for each in run.standard.code if each.isalnum())
    return bool(re.fullmatch(rf"({spelt}|standard)(\s.*)?", name, re.IGNORECASE))


def limits_of(run: SalinometerRun) -> dict[str, float]:
    laboratory = Laboratory.current()
    return dict(run.limits) or {
        name: float(getattr(laboratory, f"{name}_limit")) for name in ("standby", "zero", "drift")
    }


def sample_of(row: Row, run: SalinometerRun) -> Document:
    part: Document = {"readings_2rt": []} | document_part(row)
    clock = part.pop("time", "")
    timed = {"time_s": seconds_of(clock), "utc_offset_s": utc_offset_s_of(clock)}
    return without_empty(timed) | part | {"is_standard": is_standard(part["name"], run)}


def document_from(run: SalinometerRun, cells: Cells, cache: RecordCache) -> Document:
    standard = standard_of(run.standard)
    if (why := why_not_valid(run.standard, run.measured_date)) or standard is None:
        raise NoDocumentYet(why)
    samples = [sample_of(row, run) for row in used_rows(cells, "waters")]
    document = cache.particulars(run) | {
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


def salinometer_document(run: SalinometerRun, cache: RecordCache) -> Document:
    return document_from(run, cache.cells(run), cache)
