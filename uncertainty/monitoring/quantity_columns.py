"""The columns of a grid that has one for each quantity, and the records that one of its rows gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from batches.materials.definitions import Quantity
from laboratory.records.wide_rows import RowPart
from laboratory.records.writing import Values
from laboratory.toolkit.pages.grid_rows import GridColumn

ABOUT_TABLES = "A table may have a column for each quantity, one column that names the quantity, or a sheet for each."


def value_column(quantity: Quantity, key: str = "value") -> GridColumn:
    """The column for measured values of a quantity."""
    column = GridColumn(key, quantity.short_name, quantity.unit, aliases=quantity.other_headings)
    return column._replace(is_number=True, largest=quantity.largest, repeats=True)


def check_columns(of_values: Sequence[GridColumn]) -> list[GridColumn]:
    """The columns of a grid of checks, around those of their values."""
    return [GridColumn("measured_date", aliases=["date"]), *of_values, GridColumn("age_weeks"), GridColumn("notes")]


@dataclass(frozen=True)
class QuantityColumns:
    """A row's keys are value.KEY and, `with_u`, u.KEY. All its other keys hold for each of its quantities."""

    quantities: Sequence[Quantity]
    with_u: bool = False

    @classmethod
    def in_use(cls, quantities: Sequence[Quantity], *, with_u: bool = False) -> "QuantityColumns":
        """Those that are not retired or, if all are, all."""
        return cls([quantity for quantity in quantities if not quantity.is_retired] or quantities, with_u)

    @property
    def columns(self) -> list[GridColumn]:
        """The values come first, so that a pasted block of values needs no gaps."""
        values = [value_column(quantity, f"value.{quantity.key}") for quantity in self.quantities]
        uncertainties = []
        if self.with_u:
            for quantity, value in zip(self.quantities, values, strict=True):
                aliases = [f"u({name})" for name in quantity.other_headings]
                column = value._replace(key=f"u.{quantity.key}", label=f"u({quantity.name})", aliases=aliases)
                uncertainties.append(column._replace(part="u", uncertainty_of=value.key, repeats=False))
        return [*values, *uncertainties]

    def spread(self, row: Values) -> list[RowPart]:
        """A record for each quantity of which the row has anything."""
        shared = {key: value for key, value in row.items() if "." not in key}
        parts = []
        for quantity in self.quantities:
            columns = {name: f"{name}.{quantity.key}" for name in ("value", "u")}
            own = {name: row[key] for name, key in columns.items() if row.get(key) not in (None, "")}
            if own:
                parts.append(RowPart({**shared, **own, "quantity": quantity.key}, columns))
        return parts
