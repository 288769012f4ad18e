"""The methods that a person can be authorised for. Each kind of run and each material declares its own."""

from collections.abc import Callable, Mapping

_NAMES: dict[str, str] = {}
_SOURCES: list[Callable[[], Mapping[str, str]]] = []


def declare_method(key: str, name: str) -> str:
    """Make a method known, and give its key. Authorisations store the key, so it must never change."""
    _NAMES[key] = name
    return key


def declare_source_of_methods(names_by_key: Callable[[], Mapping[str, str]]) -> None:
    """Make methods known that come from records, such as approving a material that the laboratory has defined."""
    _SOURCES.append(names_by_key)


def _all_names() -> dict[str, str]:
    names = dict(_NAMES)
    for source in _SOURCES:
        names.update(source())
    return names


def method_name(key: str) -> str:
    return _all_names()[key]


def method_choices() -> list[tuple[str, str]]:
    """Every method's key and name, in the order of the names."""
    return sorted(_all_names().items(), key=lambda method: method[1])
