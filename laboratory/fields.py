"""Model and form fields that every app uses."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from laboratory.toolkit.numbers import parse_number, plain


def to_number(typed: object) -> Decimal | None:
    if typed is None or str(typed).strip() == "":
        return None
    try:
        return parse_number(typed)
    except ValueError as error:
        raise ValidationError(str(error), code="invalid") from None


class NumberFormField(forms.Field):
    """A text box, because a browser's number box drops a decimal comma or trailing zeros."""

    def __init__(self, *, unit: str = "", **options: Any) -> None:
        super().__init__(
            **options, widget=forms.TextInput({"inputmode": "decimal", "class": "number", "autocomplete": "off"})
        )
        self.unit = unit

    def prepare_value(self, value: Any) -> Any:
        return plain(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        return to_number(value)


if TYPE_CHECKING:
    _Field = models.Field[Any, Any]
else:
    _Field = models.Field


class NumberField(_Field):
    """A decimal stored as text, so that it keeps the digits it came with on every database.

    `slip` names the likely mistake behind a value that is out of range.
    """

    def __init__(
        self,
        *arguments: Any,
        unit: str = "",
        between: tuple[float, float] | None = None,
        slip: Callable[[float], str] | None = None,
        **options: Any,
    ) -> None:
        self.unit, self.between, self.slip = unit, between, slip
        options["max_length"] = 32
        super().__init__(*arguments, **options)

    def get_internal_type(self) -> str:
        return "CharField"

    def from_db_value(self, value: str | None, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def to_python(self, value: Any) -> Decimal | None:
        return to_number(value)

    def get_prep_value(self, value: Any) -> str | None:
        number = to_number(value)
        return None if number is None else plain(number)

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if value is not None and self.between and not self.between[0] <= float(value) <= self.between[1]:
            span = f"{self.between[0]:g} to {self.between[1]:g} {self.unit}".strip()
            raise ValidationError(
                f"{plain(value)} is outside {span}. {self.slip(float(value)) if self.slip else ''}".strip()
            )

    def formfield(self, *_: Any, **options: Any) -> forms.Field | None:
        return super().formfield(form_class=NumberFormField, unit=self.unit, **options)


def key_of(number: Decimal) -> str:
    """One spelling for a number that names something, such as a temperature: 25.0 and 25 are the same."""
    return plain(number.normalize() + 0)


def number_list(
    given: Iterable[object],
    field: str,
    between: tuple[float, float],
    *,
    most: int,
    slip: Callable[[float], str] | None = None,
) -> list[str]:
    """Numbers that name things, such as temperatures, each once and in rising order."""
    checker = NumberField(between=between, slip=slip, blank=True, null=True)
    try:
        numbers = sorted({number for typed in given if (number := checker.clean(typed, None)) is not None})
    except ValidationError as error:
        raise ValidationError({field: error}) from None
    if len(numbers) > most:
        raise ValidationError({field: f"Give at most {most}."})
    return [key_of(number) for number in numbers]


def bench_name(name: str) -> None:
    """For a name that a sheet's cell must be able to hold unchanged."""
    if name != " ".join(name.split()):
        raise ValidationError("Use single spaces, and only between words.")


_zone: ContextVar[ZoneInfo | None] = ContextVar("zone", default=None)


@contextmanager
def in_zone(zone: ZoneInfo) -> Iterator[None]:
    """Shows times in the laboratory's zone, and spares `today` from asking for it for each row of a list."""
    token = _zone.set(zone)
    try:
        with timezone.override(zone):
            yield
    finally:
        _zone.reset(token)


def today() -> date:
    """The day in the laboratory's own time zone, in a request or outside one."""
    from laboratory.models import Laboratory

    return timezone.localdate(timezone=_zone.get() or Laboratory.current().zone)


def day_of(instant: datetime) -> date:
    """The day on which an instant falls, in the laboratory's own time zone."""
    from laboratory.models import Laboratory

    return timezone.localdate(instant, _zone.get() or Laboratory.current().zone)


def not_in_future(day: date) -> None:
    if day > today():
        raise ValidationError(f"{day} is in the future.")
    if day.year < 1900:
        raise ValidationError(f"{day} is too long ago. Give the year with four digits.")
