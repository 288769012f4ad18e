"""The form that records a return."""

from django.forms import TextInput

from certificates.models import BottleReturn
from laboratory.toolkit.pages.forms import RecordForm


class ReturnForm(RecordForm):
    class Meta:
        model = BottleReturn
        fields = ["bottles", "returned_date", "reason"]
        widgets = {"bottles": TextInput}
