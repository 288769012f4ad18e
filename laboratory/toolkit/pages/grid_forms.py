"""A page on which ordinary forms and a grid are saved together, such as a record and its rows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.forms import BaseForm

from laboratory.models import Person
from laboratory.records.errors import by_field
from laboratory.records.register import Register
from laboratory.records.writing import Values
from laboratory.toolkit.pages.forms import show_refusal

_SEE_THE_FIELDS = "Nothing is saved yet. Correct the marked fields."


@dataclass(frozen=True, kw_only=True)
class RowsWithForms(Register[Any]):
    """What `entry_grid_page` takes in the place of a register. `save` gets the rows once all the forms are valid.

    An error of `save` under `<rows_key>INDEX.COLUMN` marks a cell, and one under `PREFIX.FIELD` a form's field.
    The forms are given by that prefix, which is empty for the main one.
    """

    needs_rows: ClassVar[bool] = False

    fields: tuple[str, ...] = ()
    forms: Mapping[str, BaseForm]
    save: Callable[[Sequence[Values]], Any]
    rows_key: str = ""
    saved: list[Any] = field(default_factory=list)  # what `save` gave, once it has succeeded

    def __post_init__(self) -> None:
        """Typing starts in the main form, and not in the grid below it."""
        main_form = self.forms.get("")
        if main_form is not None and not main_form.is_bound:
            first_required = next(each for each in main_form.fields.values() if each.required)
            first_required.widget.attrs["autofocus"] = True

    def create_many(self, *, actor: Person, rows: Sequence[Values]) -> list[Any]:
        validity = [form.is_valid() for form in self.forms.values()]
        if not all(validity):
            raise ValidationError(_SEE_THE_FIELDS)
        try:
            self.saved.append(self.save(rows))
        except ValidationError as error:
            raise self._left_for_the_grid(error) from None
        return list(rows)

    def _form_and_field(self, key: str) -> tuple[BaseForm, str] | None:
        prefix, _, name = key.rpartition(".")
        form = self.forms.get(prefix)
        if form is None or name not in form.fields:
            return None
        return form, name

    def _left_for_the_grid(self, error: ValidationError) -> ValidationError:
        """Put messages at the forms' fields, and give those that the grid must show."""
        of_cells = {}
        others = []
        for key, texts in by_field(error).items():
            cell = key.removeprefix(self.rows_key)
            found = self._form_and_field(key)
            if found:
                form, name = found
                show_refusal(form, ValidationError({name: texts}))
            elif cell.partition(".")[0].isdecimal():
                of_cells[cell] = texts
            else:
                others.extend(texts)
        if others:
            return ValidationError(others)
        return ValidationError(of_cells or _SEE_THE_FIELDS)
