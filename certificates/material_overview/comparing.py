"""A material's batches side by side."""

from collections.abc import Iterator
from datetime import date
from statistics import fmean, stdev
from typing import Any, NamedTuple

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.materials.built_in.tris_buffer import TRIS_BUFFER
from batches.models import Batch
from metrology.rounding import statement
from metrology.tris.literature import delvalls_dickson
from metrology.tris.solutes import DEFAULT_CONVENTION
from uncertainty.evaluations.standing import Survey
from uncertainty.models import Evaluation
from uncertainty.monitoring.observations import values_of


class Entry(NamedTuple):
    batch: Batch
    quantity: str
    value: float
    expanded_u: float | None
    basis: str  # "certified", "measured" or "label"
    evaluation: Evaluation | None = None
    published: float | None = None

    @property
    def day(self) -> date:
        return self.batch.label_date or self.batch.filled_date or date.max

    @property
    def stated_u(self) -> object:
        if self.evaluation and self.expanded_u:
            return statement(self.value, self.expanded_u)["expanded_u"]
        return self.batch.label_expanded_u

    @property
    def difference(self) -> float | None:
        return None if self.published is None else self.value - self.published


def _buffer_entry(batch: Batch, nominal_c: float, ph_t: float, *rest: Any) -> Entry:
    published = delvalls_dickson(float(batch.nominal_salinity), nominal_c)
    return Entry(batch, f"pH_T at {nominal_c:g} °C", ph_t, *rest)._replace(published=published)


def _entries(batch: Batch, survey: Survey) -> Iterator[Entry]:
    if not batch.is_own:
        label, u = (
            float(getattr(batch, batch.material_definition.main_quantity.label.column)),
            batch.label_expanded_u and float(batch.label_expanded_u),
        )
        is_buffer = batch.material == TRIS_BUFFER.key
        yield (_buffer_entry(batch, 25.0, label, u, "label") if is_buffer else Entry(batch, "K₁₅", label, u, "label"))
        return
    issued = next((certificate for certificate in batch.certificates.all() if certificate.status == "issued"), None)
    if (evaluation := issued.evaluation if issued else survey.of_batch(batch).own.current) is None:
        return
    result, basis = evaluation.result, "certified" if issued else "measured"
    own = result.get("values") or result.get("temperatures", [result])
    stated = issued.budget.result["quantities"] if issued and issued.budget else own
    if batch.material == STANDARD_SEAWATER.key:
        yield Entry(batch, "K₁₅", values_of(evaluation)[0]["value"], stated[0]["expanded_u"], basis, evaluation)
        return
    if evaluation.kind == Evaluation.Kind.ASSIGNED_VALUE:
        for each, with_u in zip(own, stated, strict=True):
            yield _buffer_entry(batch, each["temperature_c"], each["value"], with_u["expanded_u"], basis, evaluation)
        return
    for each, with_u in zip(result["temperatures"], stated, strict=True):
        # Like with like: one convention, and the published slope over the few millikelvin to the nominal temperature.
        nominal_c = each["nominal_temperature_c"]
        to_nominal = delvalls_dickson(float(batch.nominal_salinity), nominal_c) - each["literature"]["ph_t"]
        ph_t = each["by_convention"][DEFAULT_CONVENTION] + to_nominal
        yield _buffer_entry(batch, nominal_c, ph_t, with_u["expanded_u"], basis, evaluation)


class Group(NamedTuple):
    """The batches of one nominal salinity, in one quantity, oldest first."""

    quantity: str
    nominal_salinity: float
    entries: list[Entry]

    @property
    def mean(self) -> float:
        return fmean(entry.value for entry in self.entries)

    @property
    def sd(self) -> float | None:
        return stdev(entry.value for entry in self.entries) if len(self.entries) > 1 else None


def compare(material: str) -> list[Group]:
    survey = Survey()
    groups: dict[tuple[float, str], Group] = {}
    for batch in Batch.objects.filter(material=material).prefetch_related(
        "certificates__evaluation", "certificates__budget"
    ):
        for entry in _entries(batch, survey):
            key = (float(batch.nominal_salinity), entry.quantity)
            groups.setdefault(key, Group(entry.quantity, key[0], [])).entries.append(entry)
    for group in groups.values():
        group.entries.sort(key=lambda entry: (entry.day, entry.batch.pk))
    return sorted(groups.values(), key=lambda group: (-group.nominal_salinity, -group.mean))
