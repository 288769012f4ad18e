"""Several names in one sentence, and one sentence for several names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence


def in_a_list(names: Sequence[str], *, most: int | None = None) -> str:
    """The names, for a sentence. If there are more than `most`, only the first are given.

    >>> in_a_list(["Cu"]), in_a_list(["Cu", "Fe", "Zn"]), in_a_list(list("ABCDEFG"), most=5)
    ('Cu', 'Cu, Fe and Zn', 'A, B, C, D and 3 more')
    """
    if len(names) == 1:
        return names[0]
    if most is not None and len(names) > most:
        shown_count = most - 1
        return f"{', '.join(names[:shown_count])} and {len(names) - shown_count} more"
    return f"{', '.join(names[:-1])} and {names[-1]}"


def said_once(
    named_sentences: Iterable[tuple[str, str]], *, everybody: Sequence[str] = (), most: int | None = None
) -> list[str]:
    """Each different sentence once, after the names of all that it is said of.

    A sentence stands alone if it is said of `everybody`, or of no name.

    >>> said_once([("Cu", "It drifts."), ("Fe", "It drifts."), ("Fe", "It is low.")], everybody=["Cu", "Fe"])
    ['It drifts.', 'Fe: It is low.']
    """
    names_by_sentence: defaultdict[str, list[str]] = defaultdict(list)
    for name, sentence in named_sentences:
        if name not in names_by_sentence[sentence]:
            names_by_sentence[sentence].append(name)
    sentences = []
    for sentence, names in names_by_sentence.items():
        named = [name for name in names if name]
        if not named or set(names) == set(everybody):
            sentences.append(sentence)
        else:
            sentences.append(f"{in_a_list(named, most=most)}: {sentence}")
    return sentences
