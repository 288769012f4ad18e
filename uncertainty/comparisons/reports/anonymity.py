"""Keeping participants' names out of free text, in a comparison that has codes in every report."""

import re
from dataclasses import dataclass
from typing import Any

from uncertainty.models import Comparison, Participant

_HIDDEN = "[name withheld]"
# These parts of a report say who issued it, or hold nothing but numbers, codes and a plot's own settings.
_PARTS_LEFT_ALONE = ("producer", "issue", "evaluation", "figures")


def _spellings(participant: Participant) -> set[str]:
    """Its name and its institute, with and without the country after a comma. "A" and "12" name nobody."""
    institute, _, _ = participant.institute.partition(",")
    spellings = {participant.name, participant.institute, institute}
    return {spelling.strip() for spelling in spellings if sum(map(str.isalpha, spelling)) >= 2}


def _pattern_of(spelling: str) -> str:
    words = r"\s+".join(re.escape(word) for word in spelling.split())
    if len(spelling) == 2:  # in any case, IN would also hide "in"
        return words
    return f"(?i:{words})"


@dataclass(frozen=True)
class NameHider:
    """Replaces each name that it knows, where that stands as a whole word.

    It never puts the participant's code there, because the sentence around it might say whose code that is.
    Use it on the coordinator's texts only. Used on a participant's own, it would let them try names and see which go.
    """

    pattern: re.Pattern[str] | None

    @classmethod
    def of(cls, comparison: Comparison, *, but: Participant | None = None) -> "NameHider":
        """It knows all participants, void ones too, `but` one. It knows none unless every report has codes."""
        spellings: set[str] = set()
        if comparison.has_coded_reports:
            for participant in comparison.participants.all():
                if participant != but:
                    spellings |= _spellings(participant)
        if not spellings:
            return cls(None)
        longest_first = sorted(spellings, key=len, reverse=True)
        alternatives = "|".join(_pattern_of(spelling) for spelling in longest_first)
        return cls(re.compile(rf"(?<![^\W_])(?:{alternatives})(?![^\W_])"))

    def text(self, text: str) -> str:
        """The text, with the names hidden."""
        if self.pattern is None:
            return text
        return self.pattern.sub(_HIDDEN, text)

    def data(self, data: Any) -> Any:
        """Lists and dictionaries, with the names hidden in every text that they hold. Keys stay as they are."""
        match data:
            case str():
                return self.text(data)
            case dict():
                return {key: self.data(value) for key, value in data.items()}
            case list() | tuple():
                return [self.data(item) for item in data]
        return data


def anonymous(content: dict[str, Any], comparison: Comparison) -> dict[str, Any]:
    """The content of a report whose results are coded already, without the names that its texts may still hold."""
    hider = NameHider.of(comparison)
    hidden = dict(content)
    for part in content.keys() - _PARTS_LEFT_ALONE:
        hidden[part] = hider.data(content[part])
    hidden["facts"].append(["Participants", "Given by codes in every report"])
    # If the coordinator takes part, its own measurements would show which code is its own.
    hidden["records"] = []
    # The document holds the names, so its hash would let a reader try out who is who.
    hidden["evaluation"] = {**content["evaluation"], "sha256": None}
    hidden["is_anonymous"] = True
    return hidden
