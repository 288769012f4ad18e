"""What the API takes and gives for uploads and acceptances."""

from typing import Any

from rest_framework import serializers

from laboratory.models import Person
from laboratory.toolkit.api.serializers import (
    ApiNumberField,
    RecordSerializer,
    StrictSerializer,
    named_by,
)
from measurements.models import Acceptance, Instrument, Run, Upload
from measurements.salinometer_runs.standards_in_files import standard_doubts


def _link(model: Any, **options: Any) -> Any:
    return serializers.PrimaryKeyRelatedField(queryset=model.objects.all(), **options)


class UploadSerializer(RecordSerializer):
    url = serializers.HyperlinkedIdentityField("api:upload-detail")
    posted_by = named_by(Person, "username", read_only=True)
    reading_count = serializers.IntegerField(source="summary.count", default=0)
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Upload
        fields = [
            "id",
            "url",
            "name",
            "sha256",
            "size",
            "instrument",
            "run",
            "posted_by",
            "posted_at",
            "status",
            "format",
            "reading_count",
            "warnings",
            "error",
            "question",
            "understanding",
            "acceptances",
        ]

    def get_warnings(self, upload: Upload) -> list[str]:
        return [*upload.summary.get("warnings", ()), *standard_doubts(upload)]


class DestinationSerializer(serializers.Serializer):
    name = serializers.CharField(required=False, help_text="The file's name, when the body is its bare bytes.")
    run = _link(Run, required=False, help_text="It goes straight on this run's sheet, if nothing is in doubt.")
    instrument = _link(Instrument, required=False, help_text="An instrument's own token needs none.")


class PostedReadingSerializer(serializers.Serializer):
    """One reading. Several go in a list, under the one key `readings`."""

    sample = serializers.CharField(help_text="Its label, such as P200 130.")
    quantity = serializers.CharField(help_text="rt, 2rt, or a key of a sheet, such as flask_full_g.")
    value = ApiNumberField(allow_null=True, help_text="Null for an overload.")
    unit = serializers.CharField(required=False)
    time = serializers.CharField(required=False, help_text="Such as 2026-03-02T08:30:00.")


class AnswersSerializer(StrictSerializer):
    instrument = _link(Instrument, required=False)
    date_order = serializers.CharField(required=False, help_text="dmy or mdy")
    ratio = serializers.CharField(required=False, help_text="rt or 2rt")
    spectrum = serializers.CharField(required=False, help_text="absorbance, transmittance or signal")
    decimal = serializers.CharField(required=False, help_text="point or comma")
    sheet = serializers.CharField(required=False, max_length=200, help_text="Its name, in a workbook.")
    heading_line = serializers.IntegerField(
        required=False, min_value=0, max_value=10**7, help_text="The line of a table's headings; 0 if it has none."
    )
    columns = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text="By heading; or as Column 3, for one whose heading is empty or repeated.",
    )
    remember = serializers.BooleanField(default=False, help_text="Keep these for the instrument.")


class PlaceSerializer(StrictSerializer):
    run = _link(Run)
    nominal_c = ApiNumberField(required=False, help_text="For a Harned run with several temperatures.")


class NewAcceptanceSerializer(PlaceSerializer):
    upload = _link(Upload)
    sheet_version = serializers.IntegerField()
    matches = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="By group, a place's key. Else as proposed. For a direct run, a bottle's number or `ref`.",
    )
    columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="For a direct run: by a column's name, a quantity's key, or empty to leave it out. Else as proposed.",
    )
    units = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text="For a direct run: by the key of each of the `unit_questions`, `density` or `mislabelled`.",
    )
    density_kg_l = ApiNumberField(required=False, help_text="Of the batch, at the temperature of the analysis.")
    reference_density_kg_l = ApiNumberField(required=False, help_text="Of the reference, if it is another.")


class PlacedSerializer(serializers.Serializer):
    path = serializers.CharField(help_text="Of the cell that was filled.")
    text = serializers.CharField()
    first_line = serializers.IntegerField()
    last_line = serializers.IntegerField()


class AcceptanceSerializer(RecordSerializer):
    accepted_by = named_by(Person, "username", read_only=True)
    matched = serializers.DictField(source="matches", read_only=True, help_text="Where each sample went, in words.")
    columns = serializers.ListField(
        child=serializers.DictField(child=serializers.CharField()),
        read_only=True,
        help_text="For a direct run: each column's quantity, and how its unit was converted.",
    )
    placed = PlacedSerializer(many=True, read_only=True)

    class Meta:
        model = Acceptance
        fields = [
            "id",
            "upload",
            "run",
            "nominal_c",
            "matched",
            "columns",
            "placed",
            "accepted_by",
            "accepted_at",
            "void_reason",
        ]
