"""What a label means, as it is typed on a sheet or written in an analyser's file: a bottle, or the reference."""

import re
import unicodedata
from typing import NamedTuple

from measurements.direct_runs.vocabulary import REFERENCE_CELL

_WORD = re.compile(r"[0-9]+|[^\W\d_]+")
_LONGEST_NUMBER = 9  # digits
_NUMBER = f"[1-9][0-9]{{0,{_LONGEST_NUMBER - 1}}}"
_OWN_SPELLING = re.compile(f"(?P<of_batch>{_NUMBER})|{REFERENCE_CELL}(?: (?P<of_reference>{_NUMBER}))?")
_SIGNED_OR_FRACTIONAL = re.compile(r"[-−+<>].*|[0-9]*[.,][0-9]+")
_FOR_THE_REFERENCE = {"ref", "reference"}
_FOR_A_MATERIAL = {*_FOR_THE_REFERENCE, "crm", "rm", "srm", "rmns", "batch", "lot"}
_FOR_A_BOTTLE = {"b", "bot", "btl", "bottle", "ampoule", "no", "nr"}
_FOR_A_REPLICATE = {"a", "b", "c", "d", "e", "f", "r", "rep", "dup", "replicate", "duplicate"}


class Label(NamedTuple):
    """A bottle of the run's batch, or the reference. Only the reference may lack a `number`."""

    is_reference: bool
    number: int | None

    @property
    def text(self) -> str:
        """Its one spelling on a sheet: 412, ref or ref 891."""
        if not self.is_reference:
            return str(self.number)
        if self.number is None:
            return REFERENCE_CELL
        return f"{REFERENCE_CELL} {self.number}"


def label_in_cell(text: str) -> Label | None:
    """Give the label whose one spelling this is, or None."""
    match = _OWN_SPELLING.fullmatch(text)
    if match is None:
        return None
    number = match["of_batch"] or match["of_reference"]
    return Label(match["of_batch"] is None, int(number) if number else None)


def read_label(text: str, batch_code: str, reference_code: str = "") -> Label | None:
    """Give what a label means in a run of this batch, or None if it names neither its bottle nor the reference.

    >>> [read_label(text, "CO2-7", "CRM 171").text for text in ("CO2-7 0412", "412", "CRM#171-0891", "ref")]
    ['412', '412', 'ref 891', 'ref']
    >>> [read_label(text, "CO2-7", "CRM 171") for text in ("CO2-8 0412", "CRM 172", "JUNK1", "41.2")]
    [None, None, None, None]
    """
    own = label_in_cell(text)
    if own:
        return own
    if _SIGNED_OR_FRACTIONAL.fullmatch(text):
        return None
    words = _words(text)
    number = _bottle_number(_after_code(words, batch_code) or [], may_count_replicates=True)
    if number:
        return Label(False, number)
    after_reference = _after_code(words, reference_code)
    if after_reference is None and words and words[0] in _FOR_THE_REFERENCE:
        after_reference = words[1:]
    if after_reference is not None:
        return _reference_label(after_reference)
    if words in (["crm"], ["rm"]):
        return Label(True, None)
    number = _bottle_number(words, may_count_replicates=False)
    return Label(False, number) if number else None


def _words(text: str) -> list[str]:
    """Runs of digits and runs of letters, in lower case."""
    return _WORD.findall(unicodedata.normalize("NFKC", text).casefold())


def _without_leading(words: list[str], unwanted: set[str]) -> list[str]:
    while words and words[0] in unwanted:
        words = words[1:]
    return words


def _joined(words: list[str]) -> str:
    return "".join(word.lstrip("0") or "0" for word in words)


def _after_code(words: list[str], code: str) -> list[str] | None:
    """The words that follow a batch's code, or None if they do not start with it. “CRM” before either is ignored."""
    code_words = _words(code)
    if not code_words:
        return None
    bare = (_without_leading(words, _FOR_A_MATERIAL), _without_leading(code_words, _FOR_A_MATERIAL))
    for given, wanted in ((words, code_words), bare):
        for count in range(1, len(given) + 1):
            if _joined(given[:count]) == _joined(wanted):
                return given[count:]
    return None


def _bottle_number(words: list[str], *, may_count_replicates: bool) -> int | None:
    """The number in words such as “bottle 0412 a”. After a batch's code, “412-2” is a replicate of 412 too."""
    words = _without_leading(words, _FOR_A_BOTTLE)
    if not words or not words[0].isdecimal() or len(words[0]) > _LONGEST_NUMBER:
        return None
    rest = words[1:]
    if rest and rest[0] in _FOR_A_REPLICATE:
        rest = rest[1:]
        may_count_replicates = True
    is_count = len(rest) == 1 and rest[0].isdecimal() and len(rest[0]) == 1
    if rest and not (is_count and may_count_replicates):
        return None
    return int(words[0]) or None


def _reference_label(words_after_code: list[str]) -> Label | None:
    if not words_after_code:
        return Label(True, None)
    number = _bottle_number(words_after_code, may_count_replicates=True)
    return Label(True, number) if number else None
