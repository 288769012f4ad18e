from typing import Any, cast

from laboratory.fields import NumberFormField
from laboratory.toolkit.pages.forms import RecordForm
from measurements.instruments.services import instrument_calibrations, instruments
from measurements.models import Instrument, InstrumentCalibration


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
