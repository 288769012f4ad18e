import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, timedelta
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse

from laboratory.fields import NumberFormField, to_number
from laboratory.toolkit.numbers import plain
from laboratory.toolkit.pages.forms import Form, NumbersField, RecordForm, WordsField, reason_field
from laboratory.toolkit.pages.records import Link
from measurements.electrodes.services import electrode_sets
from measurements.models import ElectrodeSet, HarnedRun, Run, Solution
from measurements.runs.forms import OneBatchField, RunForm
from measurements.series.models import Point
from metrology.harned.checks import FEWEST_MOLALITIES
from metrology.harned.document import MOST_POINTS

_ONLY_FOR = {
    "electrode_check": ("acid_series", "buffer"),
    "correct_electrodes": ("acid_series", "buffer"),
    "acid_solutions": ("acid_series",),
    **dict.fromkeys(("batches", "acid_series", "is_check"), ("buffer",)),
}
_OVERLOAD_V = 1e30  # loggers write ±9.9E+37


class ElectrodeSetForm(RecordForm):
    electrodes = WordsField(separators="[,;]", help_text="Their names, with commas between.")

    class Meta:
        model = ElectrodeSet
        fields = electrode_sets.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.initial["electrodes"] = self.instance.electrodes or [f"Ag{number}" for number in range(1, 7)]


class EarlierRunField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj}: {obj.electrode_set}, {', '.join(obj.temperatures_c)} °C, on {obj.measured_date}"


class HarnedRunForm(RunForm):
    sections = {"electrode_set": "Electrodes", "voltmeter": "Instruments", "notes": "Anything else"}
    carried_over = ("electrode_set", "temperatures_c")
    batches = OneBatchField()
    temperatures_c = NumbersField(
        label="Temperatures, in °C",
        help_text="What the bath is set to, such as 15, 25, 30.",
    )

    class Meta:
        model = HarnedRun
        fields = (
            *("batches", "is_check", "measured_date", "temperatures_c", "acid_solutions"),
            *("electrode_set", "electrode_check", "acid_series", "correct_electrodes"),
            *(*HarnedRun.instrument_roles, "notes"),
        )
        field_classes = {"electrode_check": EarlierRunField, "acid_series": EarlierRunField}
        widgets = {"acid_solutions": forms.CheckboxSelectMultiple}

    def left_out(self) -> Sequence[str]:
        return [name for name, steps in _ONLY_FOR.items() if self.instance.step not in steps]

    def _earlier(self, step: str) -> Any:
        return HarnedRun.objects.filter(step=step).exclude(status=Run.Stage.ABANDONED).select_related("electrode_set")

    def _acids(self) -> Any:
        return Solution.objects.filter(purpose=Solution.Purpose.ACID, status=Run.Stage.RECORDED)

    def usual(self) -> dict[str, Any]:
        check, series = self._earlier("electrodes").first(), self._earlier("acid_series").first()
        found: dict[str, Any] = {"temperatures_c": self.initial["temperatures_c"] or ["15", "25", "30"]}
        found["is_check"] = self.is_check
        newest = {solution.target_molalities["HCl"]: solution for solution in list(self._acids()[:12])[::-1]}
        found["acid_solutions"] = list(newest.values())
        if self.instance.step == HarnedRun.Step.BUFFER and series and not self.is_check:
            check, found["acid_series"] = series.electrode_check, series
            found["correct_electrodes"] = series.correct_electrodes
        if self.instance.step != HarnedRun.Step.ELECTRODES and check:
            temperatures = found.get("acid_series", check).temperatures_c
            found |= {"electrode_check": check, "electrode_set": check.electrode_set, "temperatures_c": temperatures}
        return found

    def prepare(self) -> None:
        self.offer("electrode_set", ElectrodeSet.objects.filter(in_service=True), newest=False)
        self.offer("electrode_check", self._earlier("electrodes"))
        self.offer("acid_series", self._earlier("acid_series"))
        if self.is_check:
            self.initial["acid_series"] = None
        self.offer("acid_solutions", self._acids())
        if "electrode_check" in self.fields:
            self.fields["electrode_check"].required = True

    def needed_first(self) -> Iterator[Link]:
        yield from super().needed_first()
        if self.lacks("electrode_set"):
            yield Link("A set of Ag/AgCl electrodes", reverse("add-electrode-set"))
        if self.lacks("electrode_check"):
            yield Link("An electrode check", HarnedRun.start_url("electrodes"))
        if self.lacks("acid_series"):
            yield Link("An acid series, unless this is a stability check", HarnedRun.start_url("acid_series"))
        if "acid_solutions" in self.fields and self._acids().count() < FEWEST_MOLALITIES:
            yield Link("Four solutions of HCl in artificial seawater", Solution.start_url("acid"))


class SeriesForm(Form):
    cell = forms.ChoiceField()
    first_at = forms.DateTimeField(
        label="Time of the first point", widget=forms.DateTimeInput({"type": "datetime-local", "step": "1"})
    )
    interval_s = NumberFormField(label="Time between points", unit="s", initial="120")
    points = forms.CharField(
        label="Potentials, in V",
        strip=False,
        widget=forms.Textarea({"rows": 14, "class": "code"}),
        help_text="Paste one column from the logger. An empty line or an overload keeps its place in time.",
    )

    def clean_interval_s(self) -> float:
        if not 0.1 <= (interval_s := self.cleaned_data["interval_s"]) <= 3600:
            raise ValidationError("Give from 0.1 to 3600 s.")
        return float(interval_s)

    def clean_points(self) -> list[str | None]:
        lines = self.cleaned_data["points"].rstrip().splitlines()
        if len(lines) > MOST_POINTS:
            raise ValidationError(f"A series holds at most {MOST_POINTS} points.")
        return [logged_potential(line, f"Line {place}: ") for place, line in enumerate(lines, start=1)]

    def logged_points(self) -> list[Point]:
        first_at, step = self.cleaned_data["first_at"], timedelta(seconds=self.cleaned_data["interval_s"])
        return [
            Point(first_at.astimezone(UTC) + place * step, emf_v)
            for place, emf_v in enumerate(self.cleaned_data["points"])
        ]


def logged_potential(typed: object, place: str = "") -> str | None:
    with suppress(ValueError):
        if _OVERLOAD_V < abs(float(str(typed).replace(",", "."))) < math.inf:
            return None
    try:
        number = to_number(typed)
    except ValidationError as error:
        raise ValidationError(f"{place}{error.message}") from None
    return None if number is None else plain(number)


class HourForm(Form):
    first_point = forms.TypedChoiceField(label="Use the hour from", coerce=int)
    reason = reason_field()
