"""What the definition of a material can choose from: its containers, and the procedures of its quantities."""

from django.db import models

DEFAULT_PROCEDURE = "direct"
_PROCEDURES: dict[str, str] = {}


class Container(models.TextChoices):
    BOTTLE = "bottle"
    AMPOULE = "ampoule"
    VIAL = "vial"
    JAR = "jar"
    BAG = "bag"
    CYLINDER = "cylinder"
    DISC = "disc"


def declare_procedure(key: str, name: str) -> None:
    """Let a quantity that the laboratory defines name this procedure. Records store the key, so it must not change."""
    _PROCEDURES[key] = name


def procedure_choices() -> list[tuple[str, str]]:
    """The default comes first."""
    return sorted(_PROCEDURES.items(), key=lambda choice: (choice[0] != DEFAULT_PROCEDURE, choice[1]))
