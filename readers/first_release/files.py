"""The one function that reads a file of any format."""

from collections.abc import Callable

from readers.first_release.formats import (
    benchlink,
    cary,
    chemstation,
    mt_sics,
    odf,
    osil,
    osil_header,
    posted,
    table,
    whoi,
)
from readers.first_release.judging import judge
from readers.first_release.model import Parsed, ReadError, Settings
from readers.first_release.source import Source, sources_of

FORMATS = {
    "osil": "OSIL salinometer logger",
    "osil-header": "OSIL run header",
    "whoi": "WHOI .SAL",
    "odf": "Scripps ODF",
    "benchlink": "BenchLink",
    "cary": "Cary WinUV",
    "chemstation": "ChemStation",
    "mt-sics": "MT-SICS",
    "json": "Posted readings",
    "table": "Table",
}
# The ordinary table comes last, because several of the others are tables too.
_READERS: list[Callable[[Source, Settings], Parsed | None]] = [
    each.read for each in (posted, benchlink, cary, chemstation, osil, osil_header, whoi, odf, mt_sics, table)
]


def read(content: bytes, settings: Settings | None = None) -> Parsed:
    """Recognises the format by the content. Raises `ReadError`, naming the line and the cause."""
    if not isinstance(content, bytes | bytearray):
        raise TypeError("Give the file's bytes, as Path(name).read_bytes() does.")
    sources = sources_of(content)
    for reader in _READERS:
        for source in sources:
            if parsed := reader(source, settings or Settings()):
                if not parsed.readings and parsed.format not in ("table", "osil-header"):
                    raise ReadError(
                        f"It is of the format {FORMATS[parsed.format]}, but holds no readings, or is cut off."
                    )
                judge(parsed)
                parsed.facts |= {"sheet": source.sheet} if source.sheet else {}
                others = ", ".join(f"“{each.sheet}”" for each in sources if each is not source)
                unread = others and f"Only the sheet “{source.sheet}” was read, and not {others}."
                parsed.warnings[:0] = filter(None, [source.remark, unread])
                return parsed
    known = ", ".join(name for key, name in FORMATS.items() if key not in ("json", "table", "osil-header"))
    raise ReadError(f"The format is not known. These are: {known}, and a table of numbers under a row of headings.")
