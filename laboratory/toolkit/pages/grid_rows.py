"""The columns of an entry grid, and how its rows become records."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import models

from laboratory.fields import NumberField
from laboratory.models import Person
from laboratory.records.register import Register
from laboratory.toolkit.pages.blocks import Rows
from laboratory.toolkit.pages.values import label_of, model_field


class GridColumn(NamedTuple):
    """A column as a view declares it. What it leaves out is taken from the model's field of the same key."""

    key: str
    label: str = ""
    unit: str = ""
    convert: Callable[[str], Any] | None = None  # turns the text into what the model takes, where its field cannot
    choices: Sequence[str] = ()
    aliases: Sequence[str] = ()  # other headings that a table may give it
    is_required: bool = False  # although its field is not
    is_preset: bool = False  # a row that has nothing else is not saved


class GridHeading(NamedTuple):
    """A column, completed from its model's field."""

    column: GridColumn
    label: str
    unit: str
    is_number: bool
    is_date: bool
    is_optional: bool

    @property
    def key(self) -> str:
        return self.column.key

    @property
    def hint(self) -> str:
        """What stands under the label: the unit, or how a date is written."""
        if self.is_date and not self.unit:
            return "YYYY-MM-DD"
        return self.unit


def _is_optional(column: GridColumn, field: models.Field | None) -> bool:
    if column.is_required or column.is_preset:
        return False
    if field is None:
        return "." in column.key  # such a key is one entry of a dictionary
    return field.blank or field.has_default()


def heading_of(column: GridColumn, model: type[models.Model]) -> GridHeading:
    """The column, with the label, unit and type that the model gives it."""
    field = model_field(model, column.key)
    return GridHeading(
        column=column,
        label=column.label or label_of(model, column.key),
        unit=column.unit or getattr(field, "unit", ""),
        is_number=bool(column.unit) or isinstance(field, NumberField | models.IntegerField),
        is_date=isinstance(field, models.DateField),
        is_optional=_is_optional(column, field),
    )


def is_filled(row: dict[str, str], columns: Sequence[GridColumn]) -> bool:
    """Whether the row holds anything besides its presets."""
    return any(row.get(column.key) for column in columns if not column.is_preset)


def _fits(preset: dict[str, str], row: dict[str, str]) -> bool:
    shared_keys = [key for key in preset if row.get(key)]
    return bool(shared_keys) and all(preset[key] == row[key] for key in shared_keys)


def with_its_preset(row: dict[str, str], presets: Sequence[dict[str, str]]) -> dict[str, str]:
    """The row, completed from the one preset that fits it. So a table need not repeat what the grid knows."""
    fitting = [preset for preset in presets if _fits(preset, row)]
    if len(fitting) != 1:
        return row
    given = {key: text for key, text in row.items() if text}
    return fitting[0] | given


@dataclass(frozen=True)
class RowSaver:
    """Saves the rows of a grid. Each row, with the `shared` values, goes through `gather` and becomes a record."""

    register: Register
    columns: Sequence[GridColumn]
    shared: Mapping[str, Any]
    gather: Callable[[dict[str, Any]], dict[str, Any]]

    def save(self, actor: Person, rows: Rows) -> int:
        """Save all filled rows or none, and give their number. An error's key starts with the index of its row."""
        places = [place for place, row in enumerate(rows) if is_filled(row, self.columns)]
        if not places and self.register.needs_rows:
            raise ValidationError("Nothing has been typed yet.")
        converted = self._converted(rows, places)
        try:
            records = self.register.create_many(actor=actor, rows=[self.gather(values) for values in converted])
        except ValidationError as error:
            if not hasattr(error, "error_dict"):
                raise
            raise _by_grid_row(error, rows, places) from None
        return len(records)

    def _converted(self, rows: Rows, places: list[int]) -> list[dict[str, Any]]:
        converted = []
        errors = {}
        for place in places:
            values = dict(self.shared)
            for column in self.columns:
                text = rows[place].get(column.key)
                if not text:
                    continue
                if column.convert is None:
                    values[column.key] = text
                    continue
                try:
                    values[column.key] = column.convert(text)
                except ValidationError as error:
                    errors[f"{place}.{column.key}"] = error.messages
            converted.append(values)
        if errors:
            raise ValidationError(errors)
        return converted


def _by_grid_row(error: ValidationError, rows: Rows, places: list[int]) -> ValidationError:
    """The register counts only the rows that it was given, and the grid counts its empty ones too."""
    errors = {}
    for key, texts in error.message_dict.items():
        index, _, name = key.partition(".")
        place = places[int(index)]
        first_alike = rows.index(rows[place])
        if first_alike != place:
            texts = [f"This repeats row {first_alike + 1}.", *texts]
        errors[f"{place}.{name}"] = texts
    return ValidationError(errors)
