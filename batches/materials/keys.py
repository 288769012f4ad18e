"""Making and checking the keys of materials and quantities."""

from collections.abc import Callable
from itertools import count

from django.utils.text import slugify

from batches.materials.models import LONGEST_MATERIAL_KEY, LONGEST_QUANTITY_KEY
from batches.materials.registry import MATERIALS, is_quantity_key

# Addresses, sheets, the topics of evaluations and the attachments of certificates use these words for other things.
_WORDS_OF_ADDRESSES = {"add", "bought", "import", "past"}
_WORDS_OF_TOPICS = {"budget", "dispersion", "effects", "further", "monitoring", "practical_salinity"}
_WORDS_OF_SHEETS = {"nominal_c", "rejected", "value"}


def is_free_for_material(key: str) -> bool:
    return key not in MATERIALS and key not in _WORDS_OF_ADDRESSES


def is_free_for_quantity(key: str) -> bool:
    return not is_quantity_key(key) and key not in _WORDS_OF_TOPICS | _WORDS_OF_SHEETS


def _stem(name: str, fallback: str) -> str:
    """
    >>> _stem("CO₂ in seawater", "material"), _stem("δ", "quantity"), _stem("137Cs", "quantity")
    ('co2_in_seawater', 'quantity', 'quantity_137cs')
    """
    stem = slugify(name).replace("-", "_")
    if stem[:1].isalpha():
        return stem
    return f"{fallback}_{stem}".rstrip("_")


def _shortened(stem: str, longest: int) -> str:
    """
    >>> _shortened("trace_metals_in_water", 18), _shortened("hexachlorobenzene", 8)
    ('trace_metals_in', 'hexachlo')
    """
    if len(stem) <= longest:
        return stem
    whole_words = stem[: longest + 1].rpartition("_")[0].rstrip("_")
    return whole_words or stem[:longest]


def _first_free(stem: str, longest: int, is_free: Callable[[str], bool]) -> str:
    key = _shortened(stem, longest)
    for number in count(2):
        if is_free(key):
            break
        ending = f"_{number}"
        key = _shortened(stem, longest - len(ending)) + ending
    return key


def material_key_for(name: str) -> str:
    """A free key that is like the name."""
    return _first_free(_stem(name, "material"), LONGEST_MATERIAL_KEY, is_free_for_material)


def quantity_key_for(name: str, material: str) -> str:
    """A free key that is like the name. If another material has that one, it ends with this material's key."""
    stem = _stem(name, "quantity")
    if not is_free_for_quantity(stem):
        stem = f"{stem}_{material}"
    return _first_free(stem, LONGEST_QUANTITY_KEY, is_free_for_quantity)
