"""The list of batches, each with its state and the values on its label."""

from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.db.models import CharField, FloatField, Prefetch, QuerySet, Value
from django.db.models.functions import Cast, Coalesce, NullIf
from django.http import HttpResponse
from django.urls import reverse
from django.utils.html import format_html_join

from batches.batches.filters import BatchFilter
from batches.materials.registry import MATERIALS
from batches.models import Batch
from certificates.approval.versions import certificate_in_force
from certificates.material_overview.batch_values import BatchValue, stated_values
from certificates.progress.states import batch_state
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages.lists import ListTable, NumberColumn, StateColumn, WhenColumn, list_page, listing
from laboratory.toolkit.pages.records import Action
from laboratory.toolkit.pages.values import NOTHING, label_of, shown
from metrology.rounding import round_value
from uncertainty.models import Evaluation
from uncertainty.procedures.registry import values_of

_MOST_VALUES = 2  # that one cell of the page shows


def label_value(batch: Batch, column: str) -> Decimal | None:
    """What a batch's label gives in one of the label columns: as it was entered, or rounded from its certified value.

    A certified batch has such a value only if its quantity says to how many decimals a label rounds it.
    """
    if column not in batch.material_definition.label_columns:
        return None
    certificate = certificate_in_force(batch)
    if certificate is None or certificate.evaluation is None:
        entered: Decimal | None = getattr(batch, column)
        return entered
    for value in values_of(certificate.evaluation):
        label = value.quantity.label
        if label is None or label.decimals is None:
            continue
        if label.column == column and label.temperature_c == value.nominal_temperature_c:
            return Decimal(round_value(value.value, label.decimals))
    return None


class LabelColumn(tables.Column):
    """The value of one quantity on each batch's label."""

    def __init__(self, column: str) -> None:
        heading = label_of(Batch, column)
        super().__init__(heading, orderable=False, empty_values=(), attrs={"cell": {"class": "number"}})
        self.column = column

    def render(self, record: Batch) -> str:
        return shown(label_value(record, self.column))

    def value(self, record: Batch) -> Decimal | None:
        return label_value(record, self.column)


class DefinedValuesColumn(tables.Column):
    """What each batch's certificate or label gives for the quantities that the laboratory has defined."""

    def __init__(self) -> None:
        super().__init__("Values", orderable=False, empty_values=())

    def render(self, record: Batch) -> str:
        values = stated_values(record)
        lines = [f"{_in_brief(each)} {show(each.stated_value)} {each.quantity.unit}" for each in values[:_MOST_VALUES]]
        if len(values) > _MOST_VALUES:
            lines.append(f"and {len(values) - _MOST_VALUES} more")
        return format_html_join("", '<div class="nowrap">{}</div>', ((line,) for line in lines)) or NOTHING

    def value(self, record: Batch) -> str:
        texts = [f"{each.quantity.name} {each.stated_value} {each.quantity.unit}" for each in stated_values(record)]
        return "; ".join(text.strip() for text in texts)


def _in_brief(value: BatchValue) -> str:
    return value.quantity.symbol or value.quantity.name


def _value_columns(batches: QuerySet[Batch]) -> dict[str, tables.Column]:
    """A laboratory that has defined quantities gets only the columns that the listed batches can fill."""
    materials = list(MATERIALS.values())
    if any(material.defined_quantities for material in materials):
        listed = set(batches.order_by().values_list("material", flat=True).distinct())
        materials = [material for material in materials if material.key in listed]
    columns: dict[str, tables.Column] = {}
    for material in materials:
        for column in material.label_columns:
            columns[column] = LabelColumn(column)
    if any(material.defined_quantities for material in materials):
        columns["defined_values"] = DefinedValuesColumn()
    return columns


class BatchTable(ListTable):
    code = tables.Column(linkify=True)
    material = tables.Column()
    nominal_salinity = NumberColumn(order_by="salinity")
    container = tables.Column()
    bottle_count = NumberColumn("Bottles")
    day = WhenColumn("Date")  # as text, because it may be only a month
    state = StateColumn(empty_values=())

    def __init__(self, batches: QuerySet[Batch], **options: Any) -> None:
        label_columns = _value_columns(batches)
        sequence = ["code", "material", "nominal_salinity", *label_columns, "..."]
        super().__init__(batches, extra_columns=list(label_columns.items()), sequence=sequence, **options)

    def value_state(self, record: Batch) -> str:
        return batch_state(record).label

    def render_state(self, record: Batch) -> str:
        return shown(batch_state(record))


def _listed_batches() -> QuerySet[Batch]:
    """The batches with all that the table reads of them, so that a longer page takes no more queries."""
    evaluations = Prefetch("certificates__evaluation", Evaluation.objects.select_related("batch"))
    batches = Batch.objects.prefetch_related("certificates__matters", evaluations, "runs")
    if any(material.defined_quantities for material in MATERIALS.values()):
        batches = batches.prefetch_related("certificates__budget", "labelled_values")
    day = Coalesce(NullIf("label_month", Value("")), Cast(Coalesce("label_date", "filled_date"), CharField()))
    return batches.annotate(day=day, salinity=Cast("nominal_salinity", FloatField()))


@allow(Role.VIEWER)
def batches(request: Request) -> HttpResponse:
    empty = "Add the batch that you are making, or enter past batches and bought standards by their labels."
    filters = ["q", "material", "origin", "container"]
    context = listing(request, _listed_batches(), BatchTable, BatchFilter, filters=filters, empty=empty)
    actions = [
        Action("Import history", reverse("import")),
        Action("Add past batch", reverse("add-past-batch")),
        Action("Add bought standard", reverse("add-bought-batch")),
        Action("Add batch", reverse("add-batch"), primary=True),
    ]
    return list_page(request, "Batches", context, actions)
