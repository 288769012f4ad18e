"""Units as people write them. They are recognised and compared here, and never converted."""

import re
import unicodedata
from functools import lru_cache

_WITH_PREFIX = "g|l|m|mol|mole|moles|eq|v|a|s|pa|bar|atm|ohm|ω|hz|w|j"
_WITHOUT_PREFIX = (
    "%|‰|%t|%rh|ppm|ppb|ppt|psu|pss|pss78|its90|ipts68|°c|°f|°|c|k|vdc|vac|adc|volt|volts|abs|au|db|torr|mmhg|psi|ntu|ftu|"
    "sec|min|h|hr|d|day|days|week|weeks|counts|cps|rpm"
)
_FACTOR = re.compile(rf"(?P<name>[pnumcdhk]?(?:{_WITH_PREFIX})|{_WITHOUT_PREFIX})\^?(?P<power>-?[1-3])?")
_SPELLINGS = (
    (r"μ|micro", "u"),
    (r"−|–", "-"),
    (r"(deg(rees?)?[ ._]*|[°o˚] ?)c(elsius)?\b|celsius", "°c"),
    (r"deg(rees?)?[ ._]*f\b", "°f"),
    (r"\bdeg(rees?)?\b", "°"),
    (r"per ?cent|pct", "%"),
    (r"(?:(?<=pss)|(?<=its)|(?<=ipts))-(?=[0-9]{2})", ""),
    (r"kg[- _]?(sw|soln?)\b", "kg"),
    (r"[ _]per[ _]|(?<=mol)_(?=kg|l\b)|(?<=s)_(?=c?m\b)|(?<=g)_(?=kg|l\b)", "/"),
)
_SAME = {"c": "°c", "vdc": "v", "volt": "v", "volts": "v", "abs": "a", "au": "a", "sec": "s", "day": "d", "days": "d"}
# What people write for a quantity that has no unit.
_NO_UNIT = {"", "1", "-", "psu", "pss", "pss78", "none", "unitless", "dimensionless"}


def _spelt_alike(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold().strip()
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    return text


@lru_cache(maxsize=1024)
def _factors(text: str) -> tuple[tuple[str, int], ...]:
    """Each factor of a unit with its power; none if the text is no unit."""
    factors = []
    for place, part in enumerate(_spelt_alike(text).split("/")):
        for word in re.split(r"[ ·⋅*.]+", part.strip()):
            match = _FACTOR.fullmatch(word)
            if match is None:
                return ()
            power = int(match["power"] or 1)
            factors.append((_SAME.get(match["name"], match["name"]), -power if place else power))
    return tuple(sorted(factors))


def is_unit(text: str) -> bool:
    """Whether the text is a unit that laboratories use, in upper or lower case.

    >>> is_unit("µmol kg⁻¹"), is_unit("MS/CM"), is_unit("failed")
    (True, True, False)
    """
    return len(text) <= 24 and bool(_factors(text))


def is_same_unit(one: str, other: str) -> bool:
    """Whether two spellings mean the same unit. "PSU" and "1" are the same as none.

    >>> is_same_unit("umol/kg", "µmol·kg⁻¹"), is_same_unit("mS/cm", "µS/cm")
    (True, False)
    """
    spellings = {_spelt_alike(one), _spelt_alike(other)}
    if len(spellings) == 1 or spellings <= _NO_UNIT:
        return True
    return is_unit(one) and _factors(one) == _factors(other)
