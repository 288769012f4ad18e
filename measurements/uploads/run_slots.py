"""The slots that each kind of run offers to a file's samples."""

import re
from collections.abc import Collection, Iterator, Sequence

from batches.models import Batch
from measurements.models import CalibrationRun, HarnedRun, Run, SalinometerRun, SpectroRun
from measurements.salinometer_runs.documents import is_standard, zone_of
from measurements.sheets.cells import Cells, Row, conditions_of, rows_of, used_rows
from measurements.sheets.registry import sheet_of
from measurements.sheets.vocabulary import QUANTITIES, SECTIONS
from measurements.uploads.slots import NEW_ROW, Name, Slot, name_of
from measurements.uploads.summary import SampleSummary
from measurements.uploads.times import sheet_times
from measurements.uploads.values import BATH_LOG, WEIGHT
from metrology.tris.spectro_document import WAVELENGTHS

_FEW_FILLINGS = 30  # a longer file holds a day's work, of which this run is a part
_MARK_OF_A_STAGE = re.compile(r"\+20.*|blank", re.IGNORECASE)
_ON_A_NEW_ROW = ", on a new row"


def slots_of(run: Run, cells: Cells, samples: Sequence[SampleSummary], nominal_c: str = "") -> dict[str, Slot]:
    """Every place on the sheet that these samples could go to, by its key. For a Harned run, those at `nominal_c`."""
    slots = list(_sample_slots(run, cells, samples, nominal_c))
    condition_keys = sheet_of(run).conditions
    if condition_keys:
        takes = {key: key for key in condition_keys}
        slots.append(Slot("conditions", "The conditions", conditions_of(cells), takes, [name_of("conditions")]))
    weighings: list[Slot] = []
    for slot in slots:
        weighings += _weighing_slots(slot)
    return {slot.key: slot for slot in [*slots, *weighings]}


def _sample_slots(run: Run, cells: Cells, samples: Sequence[SampleSummary], nominal_c: str) -> Iterator[Slot]:
    if isinstance(run, CalibrationRun):
        yield from _solution_slots(cells)
        yield from _bottle_slots(run, cells, samples)
    elif isinstance(run, HarnedRun):
        yield from _cell_slots(cells, nominal_c, _only_code(run))
        yield from _bath_slots(cells, nominal_c)
    elif isinstance(run, SalinometerRun):
        yield from _water_slots(run, cells, samples)
    elif isinstance(run, SpectroRun):
        yield from _filling_slots(cells, samples, _only_code(run))
    else:
        for row in rows_of(cells, "ingredients"):
            yield _row_slot(row, _name(row), names=[_name(row)])


def _only_code(run: Run) -> str:
    """The code of the batch of a run whose rows give only a bottle's number; empty if it has no batch."""
    batch = run.batches.first()
    return batch.code if batch else ""


def _bottle_names(row: Row, code: str) -> list[str]:
    """The labels that name the row's bottle with its batch."""
    if not code or not row.cells.get("number"):
        return []
    return _names_with_batch(code, row.cells["number"])


def _name(row: Row) -> str:
    return row.cells.get("name", "")


def _row_slot(row: Row, label: str, *, names: Sequence[str], hints: Sequence[str] = (), key: str = "") -> Slot:
    """A slot that takes any quantity of the row's section. Unless it is given a key, that is the row's path."""
    if row.replicates:
        label += f" (has {len(row.replicates)} read already)"
    return Slot(
        key=key or row.path,
        label=label,
        row=row,
        takes={quantity: quantity for quantity in SECTIONS[row.section].keys if quantity in QUANTITIES},
        names=[name_of(name) for name in names],
        hints=[name_of(hint) for hint in hints],
    )


def _weighing_slots(slot: Slot) -> Iterator[Slot]:
    """A slot for each cell in grams, because a balance does not say what it weighed."""
    if slot.row.index is None and slot.row.section != "conditions":
        return
    for key, quantity in QUANTITIES.items():
        if key in slot.takes and quantity.unit == "g":
            yield Slot(f"{slot.key}.{key}", f"{slot.label}: {quantity.label}", slot.row, {WEIGHT: key})


# A calibration run


def _solution_slots(cells: Cells) -> Iterator[Slot]:
    for row in [*rows_of(cells, "stocks"), *rows_of(cells, "solutions")]:
        name = _name(row)
        noun = SECTIONS[row.section].sample_kind
        hints = []
        if row.section == "solutions":
            number = (row.index or 0) + 1
            hints = [f"kcl {number}", f"solution {number}"]
        yield _row_slot(row, f"{noun.capitalize()} {name}", names=[name, f"{noun} {name}"], hints=hints)


def _names_with_batch(code: str, number: str) -> list[str]:
    return [f"{code} {number}", f"{code} bottle {number}"]


def _names_without_batch(number: str) -> list[str]:
    return [f"bottle {number}", number]


def _bottle_slots(run: CalibrationRun, cells: Cells, samples: Sequence[SampleSummary]) -> Iterator[Slot]:
    """The bottles that the sheet lists, and then a new row for each other bottle that the file names."""
    codes = [batch.code for batch in run.batches.order_by("code")]
    listed = {}
    for row in rows_of(cells, "bottles"):
        if row.cells.get("number"):
            listed[row.cells.get("batch", codes[0]), row.cells["number"]] = row
    for (code, number), row in listed.items():
        names = _names_with_batch(code, number) + _names_without_batch(number)
        yield _row_slot(row, f"{code} bottle {number}", names=names)

    names_in_file = [name_of(sample["label"]) for sample in samples if not sample["is_standard"]]
    for batch in run.batches.all():
        for name in names_in_file:
            slot = _new_bottle_slot(batch, name, listed)
            if slot:
                yield slot


def _new_bottle_slot(batch: Batch, name: Name, listed: Collection[tuple[str, str]]) -> Slot | None:
    """A new row for the bottle that a label names; None if it names no further bottle of this batch."""
    if not name or not re.fullmatch("[1-9][0-9]{0,7}", name[-1]):
        return None
    number = name[-1]
    if (batch.code, number) in listed or (batch.bottle_count and int(number) > batch.bottle_count):
        return None
    slot = _row_slot(
        Row("bottles", None, {"batch": batch.code, "number": number}),
        f"{batch.code} bottle {number}{_ON_A_NEW_ROW}",
        names=_names_with_batch(batch.code, number),
        hints=_names_without_batch(number),  # a bare number may be that of any bottle in the laboratory
        key=f"{NEW_ROW}{batch.pk}:{number}",
    )
    if name in slot.names or name in slot.hints:
        return slot
    return None


# A Harned run


def _rows_at(cells: Cells, section: str, nominal_c: str) -> list[Row]:
    return [row for row in rows_of(cells, section) if row.cells.get("nominal_c") == nominal_c]


def _cell_slots(cells: Cells, nominal_c: str, code: str) -> Iterator[Slot]:
    for place, row in enumerate(_rows_at(cells, "cells", nominal_c), 1):
        electrode = row.cells.get("electrode", "")
        filling = row.cells.get("solution", "")
        if not filling and row.cells.get("number"):
            filling = f"bottle {row.cells['number']}"
        label = electrode
        if filling:
            label += f" in {filling}"
        names = [name for name in (electrode, filling, f"{electrode} {filling}") if name]
        names += _bottle_names(row, code)
        # A logger numbers its channels from 101.
        yield _row_slot(row, label, names=names, hints=[f"cell {place}", f"10{place}"])


def _bath_slots(cells: Cells, nominal_c: str) -> Iterator[Slot]:
    hints = [f"bath {number}" for number in range(1, 10)]
    for row in _rows_at(cells, "baths", nominal_c):
        slot = _row_slot(row, f"The bath at {nominal_c} °C", names=["bath"], hints=hints)
        yield slot._replace(takes={**slot.takes, BATH_LOG: "temperature_c"})


# A spectrophotometer run


def _filling_slots(cells: Cells, samples: Sequence[SampleSummary], code: str) -> Iterator[Slot]:
    """The stages of each filling on the sheet, and then those stages of new fillings that the file has."""
    rows = rows_of(cells, "cuvettes")
    names_with_a_row: set[Name] = set()
    for row in rows:
        names = [_name(row), *_bottle_names(row, code)]
        names_with_a_row.update(map(name_of, names))
        yield from _stage_slots(row, row.path, names)
    names_in_file = {name_of(sample["label"]) for sample in samples}
    for sample in samples:
        name = _filling_name(sample["label"])
        if not name or name_of(name) in names_with_a_row:
            continue
        names_with_a_row.add(name_of(name))
        for slot in _stage_slots(Row("cuvettes", None, {"name": name}), f"{NEW_ROW}{sample['group']}", [name]):
            if names_in_file.intersection(slot.names):
                hints = slot.names if len(samples) <= _FEW_FILLINGS else ()
                yield slot._replace(label=slot.label + _ON_A_NEW_ROW, names=(), hints=hints, offered=slot.names)


def _filling_name(label: str) -> str:
    """A label without the word that marks a blank or a second addition of dye."""
    words = _MARK_OF_A_STAGE.sub("", label).split()
    return " ".join(words).strip("_-")[:60]


def _stage_slots(row: Row, row_key: str, names: Sequence[str]) -> Iterator[Slot]:
    """A filling's three spectra: with dye, blank, and with more dye. `names` are the labels that mean the filling."""
    yield _row_slot(row, f"{_name(row)}: dye", names=names, key=f"{row_key}:")
    further_stages = (
        ("blank.", "blank", ("{} blank", "blank {}")),
        ("second_addition.", "more dye", ("{}+20", "{}+20u", "{}+20ul", "{}+20µl")),
    )
    for prefix, stage, patterns in further_stages:
        stage_names = [pattern.format(name) for name in names for pattern in patterns]
        slot = _row_slot(row, f"{_name(row)}: {stage}", names=stage_names, key=f"{row_key}:{prefix}")
        yield slot._replace(takes={key: prefix + key for key in WAVELENGTHS})


# A salinometer run


def _water_slots(run: SalinometerRun, cells: Cells, samples: Sequence[SampleSummary]) -> Iterator[Slot]:
    """Each bottle of the file gets a new row with its time, unless a row that was weighed is waiting for it."""
    waiting = [row for row in used_rows(cells, "waters") if not row.replicates]
    for row in waiting:
        yield _row_slot(row, _name(row), names=[_name(row)])
    awaited_names = {name_of(_name(row)) for row in waiting}
    times = sheet_times(samples, zone_of(run))
    for sample in samples:
        label = sample["label"]
        group = sample["group"]
        preset = {"name": label[:100]}
        if group in times:
            preset["time"] = times[group]
        is_another_standard = sample["is_standard"] and not is_standard(label, run)
        names = [label]
        if is_another_standard or name_of(label) in awaited_names:
            names = []
        slot = _row_slot(Row("waters", None, preset), "A new row", names=names, key=f"{NEW_ROW}{group}")
        yield slot._replace(group=group, offered=[name_of(label)])
