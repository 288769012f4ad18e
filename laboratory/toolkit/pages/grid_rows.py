"""The columns of an entry grid, and how its rows become records."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from django.core.exceptions import ValidationError
from django.db import models

from laboratory.fields import NumberField
from laboratory.models import Person
from laboratory.records.register import Register
from laboratory.toolkit.pages.values import label_of, model_field
from laboratory.toolkit.pasting.shapes import ShapeColumn
from readers.dates import Clock, is_date, month_in
from readers.tables.wanted import Part, Wanted

Rows = list[dict[str, str]]
# What a column with this key is in a result. That brings its usual headings, and the rules for u, U and k.
_PARTS: dict[str, Part] = {
    "value": "value",
    "u": "u",
    "expanded_u": "expanded_u",
    "k": "k",
    "dof": "dof",
    "number": "bottle",
    "participant": "participant",
    "batch": "batch",
}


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
    name: str = ""  # for a list of the columns, if its label is clear only in its place
    is_number: bool = False  # although it has neither a unit nor a field that says so
    largest: float | None = None  # that a value can be, so that a table's 8.094 need not be asked about
    repeats: bool = False  # a table may give several values side by side, and each gets a row; so for the key `value`
    part: Part = ""  # what it is in a result, if its key does not say
    k: str = ""  # of an expanded uncertainty that has no column for it
    uncertainty_of: str = ""  # the key of its value, in a grid that has several
    identifies: bool = False  # a table's row goes to the grid's row with the same text here; so for a preset column
    takes_limits: bool = False  # such as <0.02
    takes_month: bool = False  # a date that may be known only to the month, as YYYY-MM


class GridHeading(NamedTuple):
    """A column, completed from its model's field."""

    column: GridColumn
    label: str
    unit: str
    is_number: bool
    is_date: bool
    is_optional: bool
    largest: float | None = None

    @property
    def key(self) -> str:
        return self.column.key

    @property
    def hint(self) -> str:
        """What stands under the label: the unit, or how a date is written."""
        if self.is_date and not self.unit:
            return "YYYY-MM-DD"
        return self.unit

    @property
    def template_heading(self) -> str:
        """Its heading in the empty table that a person can download."""
        if self.is_number and self.unit:
            return f"{self.label} ({self.unit})"
        return self.label

    @property
    def shape_column(self) -> ShapeColumn:
        """The column as the reader of tables is told of it."""
        column = self.column
        kind: Literal["text", "number", "date"] = "text"
        if self.is_date:
            kind = "date"
        elif self.is_number:
            kind = "number"
        wanted = Wanted(
            key=self.key,
            names=[column.name or self.label, self.label, self.key, *column.aliases],
            kind=kind,
            unit=self.unit,
            part=column.part or _PARTS.get(self.key, ""),
            is_required=not self.is_optional and not column.is_preset,
            repeats="rows" if column.repeats or self.key == "value" else "",
            largest=self.largest,
            takes_limits=column.takes_limits,
            k=column.k,
            uncertainty_of=column.uncertainty_of,
        )
        return ShapeColumn(wanted, column.is_preset, identifies=column.is_preset or column.identifies)


def _is_optional(column: GridColumn, field: models.Field | None) -> bool:
    if column.is_required or column.is_preset:
        return False
    if field is None:
        return "." in column.key  # such a key is one entry of a dictionary
    return field.blank or field.has_default()


def _largest(field: models.Field | None) -> float | None:
    if not isinstance(field, NumberField) or field.between is None:
        return None
    return max(map(abs, field.between))


def heading_of(column: GridColumn, model: type[models.Model]) -> GridHeading:
    """The column, with the label, unit and type that the model gives it."""
    field = model_field(model, column.key)
    return GridHeading(
        column=column,
        label=column.label or label_of(model, column.key),
        unit=column.unit or getattr(field, "unit", ""),
        is_number=column.is_number or bool(column.unit) or isinstance(field, NumberField | models.IntegerField),
        is_date=isinstance(field, models.DateField),
        is_optional=_is_optional(column, field),
        largest=column.largest or _largest(field),
    )


def is_filled(row: dict[str, str], columns: Sequence[GridColumn]) -> bool:
    """Whether the row holds anything besides its presets."""
    return any(row.get(column.key) for column in columns if not column.is_preset)


def with_iso_dates(rows: Rows, headings: Sequence[GridHeading], order: str) -> Rows:
    """The same rows, with their dates as YYYY-MM-DD, or YYYY-MM. What is no date is left for the model to refuse.

    Raises `ReadError` if the `order` of day and month is needed, and `ValidationError` if a day is needed.
    """
    date_headings = [heading for heading in headings if heading.is_date]
    clock = Clock([row.get(heading.key, "") for row in rows for heading in date_headings], order)
    converted = [dict(row) for row in rows]
    errors = {}
    for place, row in enumerate(converted):
        for heading in date_headings:
            text = row.get(heading.key, "")
            month = month_in(text)
            if is_date(text):
                row[heading.key] = str(clock.read(text, None).date())
            elif month and heading.column.takes_month:
                row[heading.key] = f"{month:%Y-%m}"
            elif month:
                errors[f"{place}.{heading.key}"] = f"“{text}” is only a month. Give the day too."
    if errors:
        raise ValidationError(errors)
    return converted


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
