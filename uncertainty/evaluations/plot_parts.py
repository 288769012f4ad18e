from collections.abc import Iterator, Sequence
from typing import Any

from laboratory.toolkit.pages.plots import points
from metrology.documents import ResultData


def by_standing(
    entries: Sequence[ResultData], x: str, y: str, label: str, *, scale: float = 1, u: str = ""
) -> Iterator[dict[str, Any]]:
    """One series each for the entries in use, the suspect and the rejected. `x`, `y`, `label` and `u` are keys."""
    for style in ("used", "suspect", "rejected"):
        chosen = [
            entry
            for entry in entries
            if None not in (entry[x], entry[y])
            and style == ("rejected" if entry["rejected"] else "suspect" if entry["suspect"] else "used")
        ]
        bars = [entry[u] * scale for entry in chosen] if u else []
        xs, ys = [entry[x] for entry in chosen], [entry[y] * scale for entry in chosen]
        yield points(style.capitalize(), style, xs, ys, [entry[label] or "" for entry in chosen], bars)
