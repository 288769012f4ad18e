from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from batches.batches.api import batch_field
from laboratory.models import Role
from laboratory.people.api import username_field
from laboratory.toolkit.api.serializers import EditableSerializer, ReasonSerializer, RecordSerializer, StrictSerializer
from laboratory.toolkit.api.views import EntryViewSet, ReadViewSet, actor_of, parsed
from measurements.calibration_runs.services import past_calibrations
from measurements.models import PastCalibration, Reading, Run, Sample
from measurements.runs import readings
from measurements.runs import services as runs
from measurements.runs.filters import ReadingFilter
from measurements.sheets.cells import as_sheet, flatten
from measurements.sheets.registry import sheet_of
from measurements.sheets.schema import SHEET_SCHEMA
from measurements.sheets.stored import current_cells


@extend_schema_field(SHEET_SCHEMA, component_name="Sheet")
class SheetField(serializers.DictField):
    def to_internal_value(self, data: Any) -> dict[str, str]:
        return flatten(super().to_internal_value(data))


def fields_of(model: type[Run]) -> list[str]:
    state = ["operator", "status", "recorded_at", "abandon_reason", "sheet_version"]
    return [*model.fixed_fields, *model.link_fields, *model.set_up_fields, *state]


class RunSerializer(EditableSerializer):
    batches = batch_field(many=True, required=False)
    operator = username_field(read_only=True)


class SheetVersionSerializer(StrictSerializer):
    sheet_version = serializers.IntegerField(help_text="As last read, so that nobody's typing is overwritten.")


class DraftSerializer(SheetVersionSerializer):
    sheet = SheetField()


class RecordingSerializer(SheetVersionSerializer):
    sheet = SheetField(required=False, help_text="The saved draft if absent.")
    reason = serializers.CharField(required=False, help_text="Required to correct a recorded run.")


class RemarkSerializer(serializers.Serializer):
    path = serializers.CharField()
    message = serializers.CharField()


class NoteSerializer(RemarkSerializer):
    advised = serializers.FloatField(allow_null=True, help_text="On a solution's sheet, what the balance should show.")


class SheetStateSerializer(DraftSerializer):
    is_draft = serializers.BooleanField(help_text="Whether the sheet differs from what is recorded.")
    problems = RemarkSerializer(many=True, help_text="What would stop it from being recorded.")
    notes = NoteSerializer(many=True, help_text="Derived values, such as the water to add and the mass fraction.")


def _sheet_state(run: Run) -> Response:
    sheet, cells = sheet_of(run), current_cells(run)
    check = sheet.check(cells)
    return Response(
        {
            "sheet_version": run.sheet_version,
            "sheet": as_sheet(cells, sheet.sections),
            "is_draft": run.draft is not None,
            "problems": [{"path": problem.key, "message": problem.message} for problem in check.problems],
            "notes": [{"path": note.path, "message": note.text, "advised": note.advised} for note in check.notes],
        }
    )


class RunViewSet(ReadViewSet):
    read_role = Role.INSTRUMENT

    def create(self, request: Request) -> Response:
        """Whoever starts a run is its operator."""
        model = self.get_queryset().model
        return self.answer(runs.start_run(actor=actor_of(request), values=self.new_values(), model=model), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct the set-up. Needs `lock_version` and, once the run is recorded, `reason`."""
        return self.edit(runs.update_run)

    @extend_schema(responses=SheetStateSerializer)
    @action(detail=True, read_role=Role.VIEWER)
    def sheet(self, request: Request, pk: str) -> Response:
        """The draft or, without one, the recorded readings."""
        return _sheet_state(self.get_object())

    @extend_schema(request=DraftSerializer, responses=SheetStateSerializer)
    @sheet.mapping.put
    def save_sheet(self, request: Request, pk: str) -> Response:
        """Save a draft, finished or not."""
        values = parsed(DraftSerializer, request)
        return _sheet_state(
            readings.save_draft(actor=actor_of(request), record=self.get_object(), cells=values.pop("sheet"), **values)
        )

    @extend_schema(request=RecordingSerializer)
    @action(detail=True, methods=["post"])
    def record(self, request: Request, pk: str) -> Response:
        """Turn the sheet into readings, and evaluate them. On a recorded run, each difference is a correction."""
        values = parsed(RecordingSerializer, request)
        return self.answer(
            readings.record_sheet(
                actor=actor_of(request), record=self.get_object(), cells=values.pop("sheet", None), **values
            )
        )

    @extend_schema(request=SheetVersionSerializer)
    @action(detail=True, methods=["post"], url_path="discard-correction")
    def discard_correction(self, request: Request, pk: str) -> Response:
        values = parsed(SheetVersionSerializer, request)
        return self.answer(readings.discard_correction(actor=actor_of(request), record=self.get_object(), **values))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="take-over")
    def take_over(self, request: Request, pk: str) -> Response:
        """Become its operator. Only a run's operator can record it."""
        return self.with_reason(runs.take_over_run)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def abandon(self, request: Request, pk: str) -> Response:
        return self.with_reason(runs.abandon_run)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def reinstate(self, request: Request, pk: str) -> Response:
        return self.with_reason(runs.reinstate_run)


class RejectableSerializer(RecordSerializer):
    rejected = serializers.SerializerMethodField(help_text="Why it is rejected, if it is.")

    def get_rejected(self, record: Sample | Reading) -> str | None:
        marks = [mark for mark in record.rejections.all() if isinstance(record, Reading) or mark.reading_id is None]
        return marks[-1].reason if marks and marks[-1].rejected else None


class RejectableViewSet(ReadViewSet):
    def _mark(self, rejected: bool) -> Response:
        reason = parsed(ReasonSerializer, self.request)["reason"]
        readings.set_rejected(actor=actor_of(self.request), record=self.get_object(), rejected=rejected, reason=reason)
        return self.answer(self.get_object())

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: str) -> Response:
        """Leave it out of the result. It stays in the record."""
        return self._mark(True)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="lift-rejection")
    def lift_rejection(self, request: Request, pk: str) -> Response:
        """Let it count again."""
        return self._mark(False)


class _HeldFor(serializers.CharField):
    """One column serves several kinds of sample, and has a name for each."""

    def __init__(self, kind: str, help_text: str) -> None:
        super().__init__(source="*", read_only=True, help_text=help_text)
        self.kind = kind

    def to_representation(self, value: Any) -> str:
        return str(value.stock) if value.kind == self.kind else ""


class SampleSerializer(RejectableSerializer):
    batch = serializers.CharField(source="bottle.batch.code", read_only=True, allow_null=True)
    number = serializers.IntegerField(source="bottle.number", read_only=True, allow_null=True)
    stock = _HeldFor(Sample.Kind.SOLUTION, "That a KCl solution was diluted from.")
    solution = _HeldFor(Sample.Kind.CELL, "That a Harned cell held.")
    time = _HeldFor(Sample.Kind.WATER, "When a salinometer's sample was read.")

    class Meta:
        model = Sample
        fields = ["id", "run", "kind", "name", "stock", "solution", "time", "nominal_c", "batch", "number", "rejected"]


class SampleViewSet(RejectableViewSet):
    """What the readings of recorded runs are of: solutions, bottles, cells and so on."""

    queryset = Sample.objects.select_related("bottle__batch").prefetch_related("rejections")
    serializer_class = SampleSerializer
    filterset_fields = ["run", "kind", "name"]


class ReadingSerializer(RejectableSerializer):
    recorded_by = username_field(read_only=True)

    class Meta:
        model = Reading
        fields = [
            "acceptance",
            "first_line",
            "last_line",
            "id",
            "run",
            "sample",
            "quantity",
            "replicate",
            "value",
            "unit",
            "rejected",
            "supersedes",
            "reason",
            "recorded_by",
            "recorded_at",
        ]


class ReadingViewSet(RejectableViewSet):
    """Raw readings, superseded ones included."""

    queryset = Reading.objects.select_related("recorded_by").prefetch_related("rejections")
    serializer_class = ReadingSerializer
    filterset_class = ReadingFilter


class PastCalibrationSerializer(EditableSerializer):
    batch = batch_field()

    class Meta:
        model = PastCalibration
        fields = ["batch", *past_calibrations.fields, "void_reason"]


class PastCalibrationViewSet(EntryViewSet):
    """Calibrations of past batches, as results only."""

    queryset = PastCalibration.objects.select_related("batch")
    serializer_class = PastCalibrationSerializer
    filterset_fields = ["batch", "operator", "kcl_lot"]
    register = past_calibrations
