"""Lists that sort, filter, page and export."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.text import slugify

from laboratory.models import Status
from laboratory.toolkit.access import Request
from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages.downloads import download
from laboratory.toolkit.pages.records import Action, permitted
from laboratory.toolkit.pages.values import NOTHING, badge, shown
from laboratory.toolkit.tables import CSV_TYPE, as_csv

_ROWS_A_PAGE = 50


class ListTable(tables.Table):
    """The base class of the table of every list page."""

    class Meta:
        default = NOTHING


class StateColumn(tables.Column):
    """A `Status`, shown as a badge and exported as its words."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("verbose_name", "Status")
        options.setdefault("orderable", "order_by" in options)
        super().__init__(**options)

    def render(self, value: Status) -> str:
        return badge(value)

    def value(self, value: Status) -> str:
        return value.label


class NumberColumn(tables.Column):
    """A number, shown with grouped digits and exported as it is."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, attrs={"cell": {"class": "number"}}, **options)

    def render(self, value: Any) -> str:
        return show(value)

    def value(self, value: Any) -> Any:
        return value


class WhenColumn(tables.Column):
    """A day, or an instant in the laboratory's time zone."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, attrs={"td": {"class": "nowrap"}}, **options)

    def render(self, value: Any) -> str:
        return shown(value)

    def value(self, value: Any) -> str:
        if isinstance(value, datetime):
            return timezone.localtime(value).isoformat(" ", "seconds")
        return str(value)


def listing(
    request: Request,
    queryset: QuerySet,
    table_class: type[ListTable],
    filter_class: type[django_filters.FilterSet],
    *,
    filters: Sequence[str],
    empty: str,
) -> dict[str, Any]:
    """The context of parts/list.html. `filters` names the ones shown; `empty` says what to do first."""
    filterset = filter_class(request.GET, queryset)
    table = table_class(filterset.qs)
    tables.RequestConfig(request, paginate={"per_page": _ROWS_A_PAGE}).configure(table)
    return {
        "table": table,
        "filters": [filterset.form[name] for name in filters],
        "is_filtered": any(request.GET.get(name) for name in filterset.filters),
        "empty": empty,
    }


def export(request: Request, context: dict[str, Any], name: str) -> HttpResponse | None:
    """The whole filtered list as CSV, if that is what was asked for."""
    if "export" not in request.GET:
        return None
    return download(as_csv(context["table"].as_values()), f"{slugify(name)}.csv", CSV_TYPE)


def list_page(request: Request, title: str, context: dict[str, Any], actions: Iterable[Action] = ()) -> HttpResponse:
    """The page of the list that `listing` gave, or its CSV file if that was asked for."""
    csv_file = export(request, context, title)
    if csv_file is not None:
        return csv_file
    return render(request, "list_page.html", {**context, "title": title, "actions": permitted(request, actions)})
