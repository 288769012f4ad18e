"""Titration curves, which are recognised only to say what they are. Their points are no finished values."""

import re
from itertools import islice

from readers.codes import ErrorCode
from readers.model import Parsed, ReadError, Settings
from readers.numbers import looks_numeric
from readers.source import FileText, delimiters_in, key_of, split, words

_VINDTA_RUN_TYPES = ("bottle", "crm")
# The columns of tiamo's list of measuring points, in English, German, French and Spanish.
_TIAMO_VALUE = re.compile(r"measuredvalue|messwert|valeur(de)?mesur|valormedido")
_TIAMO_VOLUME_OR_DRIFT = re.compile(r"volumen?ml|d[uv]dt")


def read(source: FileText, settings: Settings) -> Parsed | None:
    """Raises `ReadError` for a VINDTA's .dat file, and for tiamo's measuring points; None for any other file."""
    if _is_vindta_curve(source):
        message = (
            "This is a VINDTA titration curve (.dat): the volumes of acid and the potentials of one sample. "
            "It has no finished values. Upload the .dbs file, or a table of the alkalinities computed from the curves."
        )
        raise ReadError(message, code=ErrorCode.UNSUPPORTED_FILE)
    if source.find(_is_tiamo_header):
        message = (
            "This is a Metrohm tiamo titration curve: the measuring points of one sample. "
            "It has no finished values. Upload a table of the results computed from the curves."
        )
        raise ReadError(message, code=ErrorCode.UNSUPPORTED_FILE)
    return None


def _is_vindta_curve(source: FileText) -> bool:
    """It has a line that describes the sample, a line of settings, and then volume, potential and temperature."""
    lines = [text for _, text in islice(source.filled(), 12)]
    if len(lines) < 5 or not delimiters_in(lines[0]):
        return False
    run_type, *description = split(lines[0], delimiters_in(lines[0])[0])
    if run_type.lower() not in _VINDTA_RUN_TYPES or sum(map(looks_numeric, description)) < 2:
        return False
    points = [words(text) for text in lines[2:]]
    return all(len(point) == 3 and all(map(looks_numeric, point)) for point in points)


def _is_tiamo_header(cells: list[str]) -> bool:
    keys = list(map(key_of, cells))
    has_time = any(key in ("times", "zeits", "tempss", "tiempos") for key in keys)
    return has_time and any(map(_TIAMO_VALUE.match, keys)) and any(map(_TIAMO_VOLUME_OR_DRIFT.match, keys))
