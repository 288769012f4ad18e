"""The salinity calculator and the oceanographic tables. They keep nothing."""

from decimal import Decimal
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from laboratory.models import Laboratory, Role
from laboratory.printing import render_pdf
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.blocks import rows_from
from laboratory.toolkit.pages.downloads import download
from laboratory.toolkit.pages.records import Link
from laboratory.toolkit.tables import CSV_TYPE, as_csv
from metrology.documents import DocumentError
from metrology.kinds import evaluate
from metrology.scale.conversion import MEASURES
from readers.model import MOST_BYTES, ReadError
from readers.numbers import parse_number
from uncertainty.models import Evaluation
from uncertainty.salinity import tables as scale_tables
from uncertainty.salinity.forms import CalculatorForm, TablesForm

_INPUTS = {"value": "u", "temperature_c": "temperature_u", "pressure_dbar": "pressure_u", "dilution_factor": ""}
_HEADINGS = {"temperature_c": ["Temperature", "t", "temp"], "pressure_dbar": ["Pressure", "p"], "u": ["u"]}
_HEADINGS |= {"sample": ["Sample", "name", "label", "bottle"]}
_TEMPERATURES_A_TABLE = 10


def _page(request: Request, template: str, form: Any, **context: Any) -> HttpResponse:
    tabs = [Link("Calculator", reverse("calculator")), Link("Oceanographic tables", reverse("oceanographic-tables"))]
    frame = {"title": "Salinity scale", "tabs": tabs, "form": form}
    return render(request, template, frame | context, status=400 if form.errors else 200)


def _column(rows: list[dict[str, str]], key: str) -> list[float | None]:
    found: list[float | None] = []
    for place, row in enumerate(rows, 1):
        try:
            found.append(float(parse_number(row[key])) if row[key] else None)
        except ValueError as error:
            raise ReadError(f"Row {place}: {error}") from None
    return found


def _rows(values: dict[str, Any]) -> list[dict[str, str]]:
    content = values["file"].read(MOST_BYTES + 1) if values["file"] else values["pasted"].strip("\r\n").encode()
    if not content.strip():
        return []
    measure = MEASURES[values["measure"]]
    headings = {"value": ["Value", measure.label, values["measure"]], **_HEADINGS}
    units = {"value": measure.unit, "temperature_c": "°C", "pressure_dbar": "dbar"}
    rows = rows_from(content, headings, headings.keys() - {"sample"}, units).rows
    if not rows or "value" not in rows[0]:
        raise ReadError(f"The table has no rows, or no column headed {measure.label} or Value.")
    return [
        {key: row[key] for key in used}
        for used in [[key for key in rows[0] if any(r[key] for r in rows)]]
        for row in rows
    ]


def _document(values: dict[str, Any], rows: list[dict[str, str]]) -> dict[str, Any]:
    def given(key: str) -> Any:
        return (
            _column(rows, key) if rows and key in rows[0] else None if values.get(key) is None else float(values[key])
        )

    document = {"kind": "salinity", "temperature_scale": values["temperature_scale"]}
    for key, u_key in _INPUTS.items():
        if (value := given(key)) is not None:
            document[values["measure"] if key == "value" else key] = {"value": value, "u": given(u_key)}
    return document


@allow(Role.VIEWER)
def calculator(request: Request) -> HttpResponse:
    form = CalculatorForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        try:
            rows = _rows(values := form.cleaned_data)
            if not rows and values["value"] is None:
                raise ReadError("Give a value, or a table.")
            result = evaluate(_document(values, rows))
        except ReadError as error:
            form.add_error(None, str(error))
        except DocumentError as error:
            for problem in error.problems:
                row = "".join(f"Row {step + 1}: " for step in problem.path if isinstance(step, int))
                key = str(next(iter(problem.path), ""))
                form.add_error(key if key in form.fields else "value", row + problem.message)
        else:
            labels = {"value": f"{MEASURES[values['measure']].label} as given"} | {
                key: names[0] for key, names in _HEADINGS.items()
            }
            typed = [{labels[key]: text for key, text in row.items()} for row in rows]
            if "csv" in request.POST:
                return download(
                    as_csv(scale_tables.result_table(result, given=typed).as_values()), "salinity.csv", CSV_TYPE
                )
            table = scale_tables.result_table(result, most=scale_tables.SHOWN_ROWS, given=typed)
            return _page(request, "uncertainty/salinity/calculator.html", form, result=result, table=table)
    return _page(request, "uncertainty/salinity/calculator.html", form)


@allow(Role.VIEWER)
def tables(request: Request) -> HttpResponse:
    usual = {name: field.initial or field.choices[0][0] for name, field in TablesForm().fields.items()}  # type: ignore[attr-defined]
    form = TablesForm(usual | {"step": "0.0001"} | request.GET.dict())
    if not form.is_valid():
        return _page(request, "uncertainty/salinity/oceanographic_tables.html", form)
    values, wanted = form.cleaned_data, request.GET.get("as")
    first, last, scale = values["first"], values["last"], values["temperature_scale"]
    salinity = scale_tables.salinity_table(first, last, values["step"])
    ratios = scale_tables.steps(first, last, Decimal("0.01") if last - first > Decimal("0.1") else Decimal("0.001"))
    temperatures = range(values["coldest"], values["warmest"] + 1)
    if wanted in ("salinity", "delta"):
        table = salinity if wanted == "salinity" else scale_tables.delta_table(ratios, temperatures, scale)
        return download(as_csv(table.as_values()), f"{wanted}-table.csv", CSV_TYPE)
    starts = range(0, len(temperatures), _TEMPERATURES_A_TABLE)
    found = [
        salinity,
        *(scale_tables.delta_table(ratios, temperatures[at:][:_TEMPERATURES_A_TABLE], scale) for at in starts),
    ]
    if wanted == "pdf":
        producer = {"name": Laboratory.current().name, "address": "", "contact": ""}
        content = {"producer": producer, "watermark": "", "tables": [each.as_text() for each in found]}
        pdf = render_pdf("oceanographic_tables.typ", content, made_at=timezone.now())
        return download(pdf, "oceanographic-tables.pdf", "application/pdf", inline=True)
    return _page(request, "uncertainty/salinity/oceanographic_tables.html", form, tables=found)


@allow(Role.VIEWER)
def salinities(request: Request, pk: int) -> HttpResponse:
    evaluation = get_object_or_404(Evaluation, pk=pk, kind=Evaluation.Kind.SALINOMETER_RUN)
    if not evaluation.result:
        raise Http404
    return download(as_csv(scale_tables.run_table(evaluation.result).as_values()), f"salinities-{pk}.csv", CSV_TYPE)
