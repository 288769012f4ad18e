import django_filters

from laboratory.toolkit.filters import SearchFilter, day_filter
from measurements.models import (
    CalibrationRun,
    ElectrodeSet,
    HarnedRun,
    Instrument,
    Reading,
    SalinometerRun,
    Solution,
    SpectroRun,
    Upload,
)


class InstrumentFilter(django_filters.FilterSet):
    q = SearchFilter("name", "maker", "serial_number")

    class Meta:
        model = Instrument
        fields = ["q", "kind", "name", "in_service"]


class ElectrodeSetFilter(django_filters.FilterSet):
    q = SearchFilter("name", "notes")

    class Meta:
        model = ElectrodeSet
        fields = ["q", "name", "in_service"]


_SEARCHED = ("batches__code", "operator__full_name", "notes")
_RUN_FILTERS = ["q", "batch", "operator", "status", "from_date", "until_date"]


class RunFilter(django_filters.FilterSet):
    batch = django_filters.CharFilter("batches__code", help_text="A batch's code.")
    operator = django_filters.CharFilter("operator__username")
    from_date = day_filter("measured_date", "From", "gte")
    until_date = day_filter("measured_date", "Until", "lte")


class CalibrationRunFilter(RunFilter):
    q = SearchFilter(*_SEARCHED, "kcl_lot__lot_number")

    class Meta:
        model = CalibrationRun
        fields = [*_RUN_FILTERS, "kcl_lot"]


class SolutionFilter(RunFilter):
    q = SearchFilter(*_SEARCHED, "name", "reagent_lots__name")

    class Meta:
        model = Solution
        fields = [*_RUN_FILTERS, "purpose", "name"]


class HarnedRunFilter(RunFilter):
    q = SearchFilter(*_SEARCHED, "electrode_set__name")

    class Meta:
        model = HarnedRun
        fields = [*_RUN_FILTERS, "step", "electrode_set"]


class SpectroRunFilter(RunFilter):
    q = SearchFilter(*_SEARCHED, "dye_lot__name")

    class Meta:
        model = SpectroRun
        fields = [*_RUN_FILTERS, "dye_lot"]


class SalinometerRunFilter(RunFilter):
    q = SearchFilter(*_SEARCHED, "standard__code", "salinometer__name")

    class Meta:
        model = SalinometerRun
        fields = [*_RUN_FILTERS, "purpose", "salinometer"]


class ReadingFilter(django_filters.FilterSet):
    current = django_filters.BooleanFilter(
        "superseded_by", "isnull", help_text="Whether no correction has superseded it."
    )

    class Meta:
        model = Reading
        fields = ["run", "sample", "quantity", "current"]


class UploadFilter(django_filters.FilterSet):
    q = SearchFilter("name", "sha256", "posted_by__full_name")

    class Meta:
        model = Upload
        fields = ["q", "status", "instrument"]
