"""`read`: print the readings in each instrument file. It needs no database."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from readers.files import read
from readers.model import MOST_BYTES, ReadError, Settings
from readers.source import key_of
from readers.tables.meanings import ALL_MEANINGS
from seawater_rm.commands import CommandError
from seawater_rm.commands.output import print_results


def _content(path: Path) -> bytes:
    """One byte more than the limit is enough for the reader to refuse a file that is too large."""
    with path.open("rb") as file:
        return file.read(MOST_BYTES + 1)


def _header_beside(path: Path) -> dict[str, Any] | None:
    """The facts of the header file that OSIL's software may write beside its readings. It is optional."""
    for suffix in (".HDR", ".hdr"):
        try:
            header = read(_content(path.with_suffix(suffix)))
        except (OSError, ReadError):
            continue
        facts = dict(header.facts)
        for reading in header.readings:
            facts[reading.quantity] = reading.value
        return facts
    return None


def _explained(error: ReadError) -> str:
    """The error, and the option that would settle its question if it has one."""
    if not error.question:
        return str(error)
    option = error.question.replace("_", "-")
    return f"{error} Use --{option}."


def _read_file(path: Path, settings: Settings) -> dict[str, Any]:
    try:
        parsed = read(_content(path), settings)
    except ReadError as error:
        return {"error": _explained(error)}
    if parsed.format == "osil":
        header = _header_beside(path)
        if header is not None:
            parsed.facts["header"] = header
    return parsed.as_data()


def _meanings(given: list[str]) -> dict[str, str]:
    """What each `--columns` says, by the key of its heading."""
    meanings = {}
    for text in given:
        heading, _, meaning = text.rpartition("=")
        if not key_of(heading) or meaning not in ALL_MEANINGS:
            raise CommandError(f"--columns {text}: give HEADING=MEANING, with one of: {', '.join(ALL_MEANINGS)}.")
        meanings[key_of(heading)] = meaning
    return meanings


def run(options: Namespace) -> int:
    settings = Settings(
        date_order=options.date_order,
        ratio=options.ratio,
        columns=_meanings(options.columns),
        spectrum=options.spectrum,
        decimal=options.decimal,
        sheet=options.sheet,
        heading_line=options.heading_line,
    )
    return print_results(options, lambda path: _read_file(path, settings))
