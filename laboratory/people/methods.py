"""The methods that a person can be authorised for. Each kind of run and each material declares its own."""

_NAMES: dict[str, str] = {}


def declare_method(key: str, name: str) -> str:
    """Make a method known, and give its key. Authorisations store the key, so it must never change."""
    _NAMES[key] = name
    return key


def method_name(key: str) -> str:
    return _NAMES[key]


def method_choices() -> list[tuple[str, str]]:
    """Every method's key and name, in the order of the names."""
    return sorted(_NAMES.items(), key=lambda method: method[1])
