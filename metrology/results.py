"""What every kind of result shares. A result is a frozen dataclass, and is stored and sent as plain data."""

from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from metrology.documents import ResultData


@dataclass(frozen=True)
class Notice:
    """A warning or a flag. Programs read its `code`; its `message` is a sentence for people, and may be reworded."""

    code: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Result:
    """The base of each kind's result. A field that an earlier release did not store has a default."""

    coded_warnings: list[Notice] = field(default_factory=list)


R = TypeVar("R", bound=Result)


def as_data(value: Any) -> Any:
    """Dataclasses as dictionaries and tuples as lists, at any depth. Numbers stay exactly as they are."""
    if is_dataclass(value):
        return {each.name: as_data(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, dict):
        return {key: as_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [item if type(item) is float else as_data(item) for item in value]
    return value


def result_data(result: Result | ResultData) -> ResultData:
    """A result as plain data, with the sentences of its warnings under `warnings`."""
    if isinstance(result, dict):
        return result
    return {**as_data(result), "warnings": [warning.message for warning in result.coded_warnings]}


@cache
def _adapter(shape: type[Result]) -> TypeAdapter[Any]:
    return TypeAdapter(shape)


def typed(shape: type[R], data: ResultData) -> R:
    """A stored result, of this or an earlier release, with its named fields again."""
    result: R = _adapter(shape).validate_python(data)
    return result
