"""The columns that the list of every kind of run has."""

import django_tables2 as tables

from laboratory.toolkit.pages.lists import ListTable, StateColumn, WhenColumn
from measurements.runs.models import Run


class RunTable(ListTable):
    id = tables.Column("Run", linkify=True)
    measured_date = WhenColumn()
    batches = tables.ManyToManyColumn(linkify_item=True)
    operator = tables.Column(order_by="operator__full_name")
    state = StateColumn(order_by="status")

    class Meta(ListTable.Meta):
        sequence: tuple[str, ...] = ("id", "...", "state")

    def render_id(self, record: Run) -> str:
        return str(record)

    def value_batches(self, record: Run) -> str:
        return ", ".join(batch.code for batch in record.batches.all())
