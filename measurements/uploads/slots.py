"""The places on a run's sheet that a file's samples can go to, and which its labels suggest."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from measurements.models import CalibrationRun, HarnedRun, Run, SalinometerRun, SpectroRun
from measurements.salinometer_runs.documents import is_standard, zone_of
from measurements.sheets.cells import Cells, Row, conditions_of, rows_of, used_rows
from measurements.sheets.registry import sheet_of
from measurements.sheets.vocabulary import QUANTITIES, SECTIONS
from measurements.uploads.times import sheet_times
from measurements.uploads.values import BATH_LOG, WEIGHT
from metrology.tris.spectro_document import WAVELENGTHS

Name = tuple[str, ...]
Sample = Mapping[str, Any]  # as an upload's summary has it
_STAGES = {"": "dye", "blank.": "blank", "second_addition.": "more dye"}
_FEW_FILLINGS = 30  # a longer file holds a day's work, of which this run is a part
_MARKS_OF_A_STAGE = re.compile(r"\+20.*|blank", re.IGNORECASE)


def name_of(label: str) -> Name:
    """P200-0130 and p200 130 are one name."""
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"[^\W\d_]+|\d+", label.casefold()))


class Slot(NamedTuple):
    """A row, or a part of one. A row without an index would be added to the sheet."""

    key: str
    label: str
    row: Row
    takes: Mapping[str, str]  # by the key of a value, the row's key for it
    names: Sequence[Name] = ()  # the labels that mean it
    hints: Sequence[Name] = ()  # those that probably do
    offered: Sequence[Name] = ()
    group: int | None = None  # the one sample that it is for

    def fits(self, sample: Sample) -> bool:
        return self.group in (None, sample["group"]) and any(key in self.takes for key in sample["keys"])

    def is_offered_to(self, sample: Sample) -> bool:
        """A new row is offered only to the label that names it, or a long file's lists would hold every label."""
        return not self.key.startswith("new:") or name_of(sample["label"]) in (*self.names, *self.hints, *self.offered)


def _whole(row: Row, label: str, *names: str, key: str = "", hints: Sequence[str] = ()) -> Slot:
    takes = {key: key for key in SECTIONS[row.section].keys if key in QUANTITIES}
    label += f" (has {len(row.replicates)} read already)" * bool(row.replicates)
    return Slot(key or row.path, label, row, takes, list(map(name_of, names)), list(map(name_of, hints)))


def _bottle(row: Row, code: str, number: str, key: str = "") -> Slot:
    label = f"{code} bottle {number}" + ", on a new row" * bool(key)
    return _whole(row, label, f"{code} {number}", f"{code} bottle {number}", f"bottle {number}", number, key=key)


def _calibration(run: CalibrationRun, cells: Cells, samples: Sequence[Sample]) -> Iterator[Slot]:
    codes = [batch.code for batch in run.batches.order_by("code")]
    for row in (*rows_of(cells, "stocks"), *rows_of(cells, "solutions")):
        name, noun = row.cells.get("name", ""), SECTIONS[row.section].sample_kind
        hints = [f"{word} {(row.index or 0) + 1}" for word in ("kcl", "solution") if noun == "solution"]
        yield _whole(row, f"{noun.capitalize()} {name}", name, f"{noun} {name}", hints=hints)
    listed = {(row.cells.get("batch", codes[0]), row.cells.get("number")): row for row in rows_of(cells, "bottles")}
    yield from (_bottle(row, code, number) for (code, number), row in listed.items() if number)
    labels = dict.fromkeys(name_of(sample["label"]) for sample in samples if not sample["is_standard"])
    for batch, label in product(run.batches.all(), filter(None, labels)):
        is_number = re.fullmatch("[0-9]{1,8}", number := label[-1])
        if is_number and (batch.code, number) not in listed and 0 < int(number) <= (batch.bottle_count or 10**9):
            row = Row("bottles", None, {"batch": batch.code, "number": number})
            if label in (slot := _bottle(row, batch.code, number, f"new:{batch.pk}:{number}")).names:
                # A bare number may be that of any bottle in the laboratory.
                yield slot._replace(names=slot.names[:2], hints=slot.names[2:])


def _harned(run: HarnedRun, cells: Cells, nominal_c: str) -> Iterator[Slot]:
    def at(section: str) -> list[Row]:
        return [row for row in rows_of(cells, section) if row.cells.get("nominal_c") == nominal_c]

    for place, row in enumerate(at("cells"), 1):
        electrode, number = row.cells.get("electrode", ""), row.cells.get("number")
        held = row.cells.get("solution") or (f"bottle {number}" if number else "")
        names = filter(None, [electrode, held, f"{electrode} {held}"])
        yield _whole(row, electrode + f" in {held}" * bool(held), *names, hints=[f"cell {place}", f"10{place}"])
    for row in at("baths"):
        slot = _whole(row, f"The bath at {nominal_c} °C", "bath", hints=[f"bath {place}" for place in range(1, 10)])
        yield slot._replace(takes={**slot.takes, BATH_LOG: "temperature_c"})


def _fillings(cells: Cells, samples: Sequence[Sample]) -> Iterator[Slot]:
    rows = {row.path: row for row in rows_of(cells, "cuvettes")}
    taken = {name_of(row.cells.get("name", "")) for row in rows.values()}
    for sample in samples:
        name = " ".join(_MARKS_OF_A_STAGE.sub("", sample["label"]).split()).strip("_-")[:60]
        if name and name_of(name) not in taken:
            taken.add(name_of(name))
            rows[f"new:{sample['group']}"] = Row("cuvettes", None, {"name": name})
    for key, row in rows.items():
        name, is_new = row.cells.get("name", ""), row.index is None
        labels = {"": [name], "blank.": [f"{name} blank", f"blank {name}"]}
        labels["second_addition."] = [f"{name}+20{unit}" for unit in ("", "u", "ul", "µl")]
        for prefix, stage in _STAGES.items():
            slot = _whole(row, f"{name}: {stage}" + ", on a new row" * is_new, *labels[prefix], key=f"{key}:{prefix}")
            slot = slot._replace(takes={each: prefix + each for each in WAVELENGTHS}) if prefix else slot
            if not is_new:
                yield slot
            elif any(name_of(sample["label"]) in slot.names for sample in samples):
                yield slot._replace(
                    names=(), offered=slot.names, hints=slot.names if len(samples) <= _FEW_FILLINGS else ()
                )


def _waters(run: SalinometerRun, cells: Cells, samples: Sequence[Sample]) -> Iterator[Slot]:
    """Each bottle of the file gets a row with its time, unless a row that was weighed is waiting for it."""
    waiting = [row for row in used_rows(cells, "waters") if not row.replicates]
    yield from (_whole(row, name := row.cells.get("name", ""), name) for row in waiting)
    times = sheet_times(samples, zone_of(run))
    for sample in samples:
        preset = {"name": sample["label"][:100]}
        if sample["group"] in times:
            preset["time"] = times[sample["group"]]
        slot = _whole(Row("waters", None, preset), "A new row", sample["label"], key=f"new:{sample['group']}")
        is_awaited = any(name_of(row.cells.get("name", "")) in slot.names for row in waiting)
        is_foreign = sample["is_standard"] and not is_standard(sample["label"], run)
        yield slot._replace(
            group=sample["group"], offered=slot.names, names=() if is_awaited or is_foreign else slot.names
        )


def _weighings(slot: Slot, cells: Cells) -> Iterator[Slot]:
    """A balance names nothing, so each of its weights is matched to one cell."""
    for key in (key for key in QUANTITIES if key in slot.takes and QUANTITIES[key].unit == "g"):
        if slot.row.index is not None or slot.row.section == "conditions":
            yield Slot(f"{slot.key}.{key}", f"{slot.label}: {QUANTITIES[key].label}", slot.row, {WEIGHT: key})


def slots_of(run: Run, cells: Cells, samples: Sequence[Sample], nominal_c: str = "") -> dict[str, Slot]:
    if isinstance(run, CalibrationRun):
        found = list(_calibration(run, cells, samples))
    elif isinstance(run, HarnedRun):
        found = list(_harned(run, cells, nominal_c))
    elif isinstance(run, SalinometerRun):
        found = list(_waters(run, cells, samples))
    elif isinstance(run, SpectroRun):
        found = list(_fillings(cells, samples))
    else:
        found = [_whole(row, name := row.cells.get("name", ""), name) for row in rows_of(cells, "ingredients")]
    if keys := sheet_of(run).conditions:
        takes = {key: key for key in keys}
        found.append(Slot("conditions", "The conditions", conditions_of(cells), takes, [("conditions",)]))
    found += [each for slot in found for each in _weighings(slot, cells)]
    return {slot.key: slot for slot in found}


class Proposal(NamedTuple):
    slot: str = ""
    is_sure: bool = False


def propose(sample: Sample, slots: Mapping[str, Slot]) -> Proposal:
    """Nothing, unless the label fits exactly one place."""
    name, fitting = name_of(sample["label"]), [slot for slot in slots.values() if slot.fits(sample)]
    if sample["is_standard"] and not any(slot.group for slot in fitting):
        return Proposal(is_sure=True)
    named, hinted = ([slot.key for slot in fitting if name in getattr(slot, which)] for which in ("names", "hints"))
    if len(named) == 1:
        return Proposal(named[0], is_sure=True)
    return Proposal(hinted[0]) if len(hinted) == 1 and not named else Proposal()
