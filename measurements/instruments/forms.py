"""The forms of an instrument, of its calibrations, and of its token."""

from typing import Any, cast

from django import forms

from laboratory.fields import NumberFormField
from laboratory.toolkit.pages.forms import Form, RecordForm
from measurements.instruments.models import Instrument, InstrumentCalibration
from measurements.instruments.services import instrument_calibrations, instruments


class InstrumentForm(RecordForm):
    sections = {"date_order": "If you upload its files"}

    class Meta:
        model = Instrument
        fields = instruments.fields


class InstrumentCalibrationForm(RecordForm):
    class Meta:
        model = InstrumentCalibration
        fields = instrument_calibrations.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        instrument = self.instance.instrument
        for name in ("correction", "expanded_u"):
            cast(NumberFormField, self.fields[name]).unit = instrument.unit
        if instrument.kind != Instrument.Kind.SALINOMETER:
            del self.fields["linearity_u"]
        if instrument.is_analyser:
            for name in ("correction", "relative_correction", "expanded_u", "k"):
                del self.fields[name]


class InstrumentTokenForm(Form):
    name = forms.CharField(max_length=100, initial="Its PC", help_text="What it is for.")
