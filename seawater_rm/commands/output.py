"""What `evaluate` and `read` print: a line of JSON for each file, or tables for a person."""

import io
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from metrology.documents import ResultData
from uncertainty.evaluations.key_figures import key_figures


def print_results(options: Namespace, result_of: Callable[[Path], ResultData]) -> int:
    """Gives the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console's code page may lack χ or ⁻⁶
    failed = False
    for name in options.files:
        try:
            result = result_of(Path(name))
        except OSError as error:
            result = {"error": f"Cannot read {name}: {error.strerror}."}
        failed |= "error" in result
        print(json.dumps(result) if options.json else "\n".join([f"== {name}", *_report(result), ""]))
    return int(failed)


def _report(result: ResultData) -> Iterator[str]:
    if "error" in result:
        yield f"Error: {result['error']}"
        return
    if stated := result.get("statement"):
        interval = f"{stated['value']} ± {stated['expanded_u']} {result.get('unit') or ''}".strip()
        yield f"{result['kind']}: {interval} (k = {result['k']:g})"
    else:
        yield result.get("kind") or result["format"]
    yield from (f"Warning: {warning}" for warning in result["warnings"])
    if "kind" in result and (figures := key_figures(result)):
        yield from _table("Main figures", [list(figure) for figure in figures])
    yield from _section(
        "",
        {
            key: value
            for key, value in result.items()
            if key not in ("kind", "format", "statement", "warnings", "coded_warnings")
        },
    )


def _section(title: str, values: dict[str, Any]) -> Iterator[str]:
    """The single values as one table, then each list and each nested part as a table of its own."""
    nested = {key: value for key, value in values.items() if _is_table(value) or isinstance(value, dict)}
    if single := [
        [key, _cell(value)] for key, value in values.items() if key not in nested and value not in (None, [])
    ]:
        yield from _table(title, single)
    for key, value in nested.items():
        name = f"{title}.{key}".lstrip(".")
        if isinstance(value, dict):
            yield from _section(name, value)
        else:
            columns = [
                column
                for column in {key: None for row in value for key in row}
                if any(row.get(column) not in (None, False, "") for row in value)
            ]
            yield from _table(name, [columns, *([_cell(row.get(column)) for column in columns] for row in value)])


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _cell(value: Any) -> str:
    match value:
        case None:
            return "-"
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.3g}" if abs(value) < 1e-3 else f"{value:.9g}"
        case list():
            return ", ".join(map(_cell, value))
        case dict():
            return str(value.get("name") or ", ".join(f"{key} {_cell(inner)}" for key, inner in value.items()))
    return str(value)


def _table(title: str, rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    yield f"\n{title}".rstrip(" ") if title else ""
    for row in rows:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
