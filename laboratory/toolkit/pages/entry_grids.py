"""A grid in which many entries are typed or pasted, and saved together."""

import base64
import re
import secrets
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.exceptions import FieldDoesNotExist, PermissionDenied, ValidationError
from django.db import models
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import slugify

from laboratory.fields import NumberField
from laboratory.models import Record
from laboratory.records import writing
from laboratory.records.errors import Conflict
from laboratory.records.register import MOST_ROWS, Register
from laboratory.retries.services import KeyedRequest, KeyReused
from laboratory.toolkit.access import Request
from laboratory.toolkit.numbers import whole_number
from laboratory.toolkit.pages.blocks import HeadingsError, iso_dates, rows_from
from laboratory.toolkit.pages.downloads import download
from laboratory.toolkit.pages.records import Link, crumbs_to
from laboratory.toolkit.pages.values import label_of
from laboratory.toolkit.tables import CSV_TYPE, as_csv
from readers.dates import ORDERS
from readers.model import MOST_BYTES, ReadError

_CELL = re.compile(r"rows\.([0-9]{1,4})\.(.+)")
_LARGEST_KEPT = 500_000  # a table that the page holds, in case its columns need naming
_BLANK_ROWS = 6


class GridColumn(NamedTuple):
    """`convert` turns the text into what the model takes, where the model's field cannot."""

    key: str
    label: str = ""
    unit: str = ""
    convert: Callable[[str], Any] | None = None
    choices: Sequence[str] = ()
    aliases: Sequence[str] = ()  # other headings that a table may give it
    is_required: bool = False  # although its field is not
    is_preset: bool = False  # a row that has nothing else is not saved


def _field(register: Register, key: str) -> Any:
    try:
        return register.model._meta.get_field(key)
    except FieldDoesNotExist:
        return None


def _typed(request: Request, columns: Sequence[GridColumn]) -> list[dict[str, str]]:
    rows: defaultdict[int, dict[str, str]] = defaultdict(dict)
    for name, text in request.POST.dict().items():
        if (found := _CELL.fullmatch(name)) and found[2] in (column.key for column in columns):
            rows[int(found[1])][found[2]] = " ".join(text.replace("\0", "").split())
    return [rows[index] for index in sorted(rows)][: MOST_ROWS + 1]


def _block(request: Request) -> bytes:
    if sent := request.FILES.get("file"):
        return sent.read(MOST_BYTES + 1) or b" "
    if "again" in request.POST:
        with suppress(ValueError):
            return base64.b64decode(request.POST.get("table", ""))
    return request.POST.get("block", "").encode()


def _chosen(request: Request) -> dict[str, str]:
    return dict(zip(request.POST.getlist("heading"), request.POST.getlist("meaning"), strict=False))


def _is_optional(column: GridColumn, field: Any) -> bool:
    may_be_empty = (field.blank or field.has_default()) if field else "." in column.key
    return bool(may_be_empty) and not (column.is_required or column.is_preset)


def _with_its_preset(row: dict[str, str], presets: Sequence[dict[str, str]]) -> dict[str, str]:
    """A table need not repeat what the grid already knows of a bottle."""
    fitting = [each for each in presets if {each[key] == row[key] for key in each if row.get(key)} == {True}]
    return fitting[0] | {key: text for key, text in row.items() if text} if len(fitting) == 1 else row


def _save(
    request: Request,
    register: Register,
    columns: Sequence[GridColumn],
    rows: list[dict[str, str]],
    shared: Mapping[str, Any],
    gather: Callable[[dict[str, Any]], dict[str, Any]],
) -> int:
    """Raises `ValidationError` with keys that start with the place of the row in the grid."""
    used = [
        place
        for place, row in enumerate(rows)
        if any(row.get(column.key) for column in columns if not column.is_preset)
    ]
    values, errors = [], {}
    for place in used:
        values.append(dict(shared))
        for column in (column for column in columns if rows[place].get(column.key)):
            try:
                values[-1][column.key] = (column.convert or str)(rows[place][column.key])
            except ValidationError as error:
                errors[f"{place}.{column.key}"] = error.messages
    if errors or not used:
        raise ValidationError(errors or "Nothing has been typed yet.")
    try:
        return len(register.create_many(actor=request.user, rows=list(map(gather, values))))
    except ValidationError as error:
        if not hasattr(error, "error_dict"):
            raise
        for key, texts in error.message_dict.items():
            index, _, name = key.partition(".")
            place = used[int(index)]
            first = rows.index(rows[place])
            errors[f"{place}.{name}"] = texts if first == place else [f"This repeats row {first + 1}.", *texts]
        raise ValidationError(errors) from None


def _save_once(request: Request, rows: list[dict[str, str]], save: Callable[[], int]) -> int:
    """How many rows were saved. A form that is sent again, by a second click or a reload, saves nothing more."""
    key = request.POST.get("form_key", "")
    if not key:
        return save()
    keyed = KeyedRequest.of(request.user.pk, key, request.path, rows)
    with writing.system_write():
        try:
            first = keyed.first_answer()
        except KeyReused:
            raise Conflict(
                "This form was saved before, with other values. Clear the rows that were saved then, and save again."
            ) from None
        if first:
            return int(first.body)
        count = save()
        keyed.keep_answer(302, str(count))
        return count


def entry_grid_page(
    request: Request,
    record: Record | Link,
    register: Register,
    columns: Sequence[GridColumn],
    *,
    shared: Mapping[str, Any],
    title: str,
    lead: str,
    presets: Sequence[dict[str, str]] = (),
    gather: Callable[[dict[str, Any]], dict[str, Any]] = dict,
    back: str = "",
) -> HttpResponse:
    """Each row, with what is `shared`, goes through `gather` and becomes an entry. Then `back`, or to `record`."""
    labels = {column.key: column.label or label_of(register.model, column.key) for column in columns}
    if "template" in request.GET:
        return download(as_csv([labels.values()]), f"{slugify(title)}.csv", CSV_TYPE)
    fields = {column.key: _field(register, column.key) for column in columns}
    numeric = [c.key for c in columns if c.unit or isinstance(fields[c.key], NumberField | models.IntegerField)]
    units = {column.key: column.unit or getattr(fields[column.key], "unit", "") for column in columns}
    rows, notices, remarks = list(presets) or [{}] * _BLANK_ROWS, [], list[str]()
    faults: dict[str, list[str]] = {}
    block, meanings, kept = b"", dict[str, str | None](), []
    order = request.POST.get("date_order", "") if request.POST.get("date_order") in ORDERS else ""
    asks_order = bool(order)
    if request.method == "POST":
        rows = _typed(request, columns) or rows
        kept = [row for row in rows if any(row.get(c.key) for c in columns if not c.is_preset)]
        # Loading a table again replaces the rows that it gave, which come last.
        held = whole_number(request.POST.get("kept")) if "again" in request.POST else None
        kept = [] if request.POST.get("replace") else kept[:held]
        try:
            if block := _block(request):
                names = {c.key: [labels[c.key], c.key, *c.aliases] for c in columns}
                loaded, remarks, meanings = rows_from(block, names, numeric, units, _chosen(request))
                loaded = [_with_its_preset(row, presets) for row in loaded]
                if len(kept + loaded) > MOST_ROWS:
                    raise ReadError(f"At most {MOST_ROWS} rows can be entered at once, and it has {len(loaded)}.")
                needed = [c.key for c in columns if not (c.is_preset or _is_optional(c, fields[c.key]))]
                lacking = [labels[key] for key in needed if meanings and not any(row.get(key) for row in loaded)]
                then = f"No column gave: {', '.join(lacking)}. Choose one below, or type them." if lacking else ""
                rows, remarks = (
                    kept + loaded or rows,
                    [f"{len(loaded)} loaded. {then or 'Check them, and save.'}", *remarks],
                )
            else:
                rows = iso_dates(
                    rows, [key for key, each in fields.items() if isinstance(each, models.DateField)], order
                )
                count = _save_once(request, rows, partial(_save, request, register, columns, rows, shared, gather))
                messages.success(request, f"{count} saved.", extra_tags=request.path)
                return redirect(back or (record.url if isinstance(record, Link) else record))
        except ReadError as error:
            notices, asks_order = [str(error)], asks_order or error.question == "date_order"
            meanings = error.columns if isinstance(error, HeadingsError) else {}
        except (Conflict, PermissionDenied) as error:
            notices = [str(error)]
        except ValidationError as error:
            faults = error.message_dict if hasattr(error, "error_dict") else {}
            notices = ["Nothing is saved yet. Mend what is marked below."] if faults else error.messages

    headings: list[dict[str, Any]] = [
        {
            "column": column,
            "label": labels[column.key],
            "unit": column.unit
            or getattr(field, "unit", "")
            or ("YYYY-MM-DD" if isinstance(field, models.DateField) else ""),
            "is_number": column.key in numeric,
            "is_optional": _is_optional(column, field),
        }
        for column in columns
        for field in [fields[column.key]]
    ]
    lines: list[dict[str, Any]] = [
        {
            "cells": [
                (heading, row.get(heading["column"].key, ""), f"{place}.{heading['column'].key}" in faults)
                for heading in headings
            ],
            "errors": [
                f"{labels[name]}: {text}" if (name := key.partition(".")[2]) in labels else text
                for key, texts in faults.items()
                if key.startswith(f"{place}.")
                for text in texts
            ],
        }
        for place, row in enumerate(rows)
    ]
    context = {
        "title": title,
        "lead": lead,
        "crumbs": [record] if isinstance(record, Link) else crumbs_to(record),
        "remarks": remarks,
        "meanings": meanings if len(block) <= _LARGEST_KEPT else {},
        "needs_meanings": bool(notices) or None in meanings.values(),
        "table": base64.b64encode(block[:_LARGEST_KEPT]).decode(),
        "kept": len(kept),
        "orders": ORDERS if asks_order else None,
        "order": order,
        "form_key": secrets.token_hex(16),
        "is_posted": request.method == "POST",
        "headings": headings,
        "lines": lines,
        "notices": notices,
        "summary": [f"Row {place}. {text}" for place, line in enumerate(lines, 1) for text in line["errors"]][:5],
    }
    return render(request, "entry_grid.html", context, status=400 if notices else 200)
