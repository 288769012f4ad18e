"""Which sheet of a workbook is read, and what is said and asked about the others."""

from collections.abc import Sequence
from itertools import islice

from readers.codes import ErrorCode, WarningCode
from readers.model import Parsed, ReadError, Settings
from readers.source import FileText
from readers.tables.asking import ask_sheet
from readers.tables.model import Understanding
from readers.tables.shapes import has_data

_ROWS_LOOKED_AT = 200


def sheets_to_try(sources: Sequence[FileText], settings: Settings) -> list[FileText]:
    """The sheet that the settings name, or else all that are visible. A text file is given as it is."""
    if not settings.sheet or not sources[0].sheet:
        return [source for source in sources if not source.is_hidden] or list(sources)
    for spelling in (str, str.casefold):
        named = [source for source in sources if spelling(source.sheet.strip()) == spelling(settings.sheet.strip())]
        if named:
            return named[:1]
    names = ", ".join(f"“{source.sheet}”" for source in sources)
    message = f"The workbook has no sheet “{settings.sheet[:40]}” with anything on it. Choose one of: {names}."
    error = ReadError(message, question="sheet", code=ErrorCode.AMBIGUOUS_SHEET)
    error.table = Understanding(sheets=[source.sheet for source in sources])
    ask_sheet(error.table, sources, {})
    raise error


def describe_sheets(parsed: Parsed, source: FileText, sources: Sequence[FileText], settings: Settings) -> None:
    """Say which sheet was read, and which were not. If another could be the table that is meant, that is asked."""
    if not source.sheet:
        return
    parsed.facts["sheet"] = source.sheet
    others = [other for other in sources if other is not source]
    has_rival = parsed.format == "table" and any(not other.is_hidden and _has_data(other) for other in others)
    parsed.table = _with_sheets(parsed.table, source, sources, is_settled=bool(settings.sheet) or not has_rival)
    if others:
        unread = ", ".join(f"“{other.sheet}”" for other in others)
        parsed.warn_first(WarningCode.SHEETS_NOT_READ, f"Only the sheet “{source.sheet}” was read, and not {unread}.")


def with_other_sheets(error: ReadError, source: FileText, sources: Sequence[FileText], settings: Settings) -> ReadError:
    """The error of one sheet. If the workbook has others, and none was chosen, it also asks for the sheet."""
    if len(sources) == 1:
        return error
    is_settled = bool(settings.sheet) or not any(_has_data(other) for other in sources if other is not source)
    table = _with_sheets(error.table, source, sources, is_settled=is_settled)
    if not is_settled:
        others = ", ".join(f"“{other.sheet}”" for other in sources if other is not source)
        message = f"Sheet “{source.sheet}”: {error} The workbook also has {others}."
        error = ReadError(message, question=error.question or "sheet", code=error.code)
    error.table = table
    return error


def _with_sheets(
    table: Understanding | None, source: FileText, sources: Sequence[FileText], *, is_settled: bool
) -> Understanding:
    table = table or Understanding()
    table.sheets = [each.sheet for each in sources]
    table.sheet = source.sheet
    if len(sources) > 1:
        ask_sheet(table, sources, {"sheet": source.sheet} if is_settled else {})
        table.questions.insert(0, table.questions.pop())  # the other questions depend on it
    return table


def _has_data(source: FileText) -> bool:
    return any(map(has_data, islice(source.rows("\t"), _ROWS_LOOKED_AT)))
