from typing import Any

from django.core.exceptions import RequestDataTooBig, ValidationError
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from laboratory.fields import key_of
from laboratory.models import Person, Role
from laboratory.records import files
from laboratory.records.errors import Conflict
from laboratory.records.writing import require_role
from laboratory.toolkit.api.serializers import (
    ApiNumberField,
    ReasonSerializer,
    RecordSerializer,
    StrictSerializer,
    named_by,
)
from laboratory.toolkit.api.views import ReadViewSet, actor_of, parsed
from laboratory.toolkit.numbers import whole_number
from laboratory.toolkit.pages.downloads import download
from measurements.models import Acceptance, Instrument, Run, Upload
from measurements.uploads import acceptances
from measurements.uploads import services as uploads
from measurements.uploads.doubts import standard_doubts
from readers.model import MOST_BYTES, TOO_LARGE

_MOST_JSON_BYTES, _ENVELOPE_BYTES = 2_500_000, 100_000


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
            *("id", "url", "name", "sha256", "size", "instrument", "run", "posted_by", "posted_at"),
            *("status", "format", "reading_count", "warnings", "error", "question", "acceptances"),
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
    columns = serializers.DictField(child=serializers.CharField(), required=False, help_text="By heading.")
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
        help_text="By group, a place's key. Else as proposed.",
    )


def _nominal(values: dict[str, Any]) -> str:
    return "" if values.get("nominal_c") is None else key_of(values["nominal_c"])


def _is_json(request: Request) -> bool:
    return bool(request.content_type.startswith("application/json"))


def _body(request: Request) -> tuple[bytes, str, dict[str, Any]]:
    """The bytes, their name, and any other fields. Whatever is not multipart is taken as it is."""
    raw, is_json = request._request, _is_json(request)
    length = str(raw.META.get("CONTENT_LENGTH") or 0)
    if not length.isdecimal() or int(length) > (_MOST_JSON_BYTES if is_json else MOST_BYTES + _ENVELOPE_BYTES):
        raise RequestDataTooBig("" if is_json else TOO_LARGE)
    if not request.content_type.startswith("multipart/"):
        return raw.read(), "Posted readings" * is_json, {}
    if len(sent := raw.FILES.getlist("file")) != 1:
        raise ValidationError({"file": "Send one file, in the field named file."})
    return sent[0].read(), sent[0].name or "", raw.POST.dict()


class UploadViewSet(ReadViewSet):
    """Instrument files and single readings. An instrument sees its own."""

    queryset = Upload.objects.select_related("posted_by").prefetch_related("acceptances")
    serializer_class = UploadSerializer
    filterset_fields = ["status", "instrument", "run", "sha256", "format"]
    read_role = write_role = Role.INSTRUMENT
    upload_actions = ("create",)

    def get_queryset(self) -> QuerySet[Upload]:
        found, person = super().get_queryset(), self.request.user
        own = Q(posted_by=person.pk) | Q(instrument__account=person.pk)
        return found.filter(own) if getattr(person, "role", "") == Role.INSTRUMENT else found

    @extend_schema(
        parameters=[DestinationSerializer],
        request={
            "multipart/form-data": inline_serializer("UploadedFile", {"file": serializers.FileField()}),
            "application/octet-stream": bytes,
            "application/json": PostedReadingSerializer,
        },
        responses={200: UploadSerializer, 202: UploadSerializer},
    )
    def create(self, request: Request) -> Response:
        """202 once it is stored, or 200 for a retry. Then poll its `url` until `status` is not waiting.

        JSON is one reading, or a list as `readings`, each with `sample`, `quantity`, `value`, and perhaps `unit` and
        `time`. It needs an Idempotency-Key. A file is known by its content, and its key is ignored.
        """
        if actor_of(request).role != Role.INSTRUMENT:
            require_role(actor_of(request), Role.OPERATOR)
        content, name, fields = _body(request)
        (asked := DestinationSerializer(data=request.query_params.dict() | fields)).is_valid(raise_exception=True)
        key, is_json = request.headers.get("Idempotency-Key", "").strip(), _is_json(request)
        if is_json and not (0 < len(key) <= 200 and key.isprintable()):
            raise ValidationError(
                {"Idempotency-Key": "JSON needs this header, new for each request, of up to 200 characters."}
            )
        named = {"name": name} | asked.validated_data
        upload, is_new = uploads.post_upload(
            actor=actor_of(request), content=content, idempotency_key=key * is_json, is_direct=True, **named
        )
        response = self.answer(upload, 202 if is_new else 200)
        response["Location"] = response.data["url"]
        return response

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        """Byte for byte."""
        upload = self.get_object()
        return download(files.read(upload.sha256), upload.name, "application/octet-stream")

    @extend_schema(responses=dict)
    @action(detail=True)
    def readings(self, request: Request, pk: str) -> Response:
        """As `seawater-rm read --json` prints them."""
        if not (upload := self.get_object()).summary:
            raise Conflict(upload.error or "It has not been read yet.")
        return Response(acceptances.parsed_of(upload).as_data())

    @extend_schema(parameters=[PlaceSerializer], responses=dict)
    @action(detail=True, read_role=Role.VIEWER)
    def matches(self, request: Request, pk: str) -> Response:
        """Its `samples`, each with the place that is `proposed`, and the `places` of a run's sheet."""
        (asked := PlaceSerializer(data=request.query_params.dict())).is_valid(raise_exception=True)
        upload, run = self.get_object(), asked.validated_data["run"].specific
        at = acceptances.matching(upload, run, _nominal(asked.validated_data))
        samples = [each | {"proposed": at.proposals[each["group"]].slot} for each in upload.summary["samples"]]
        places = {key: slot.label for key, slot in at.slots.items()}
        return Response(
            {"samples": samples, "places": places, "nominal_c": at.nominal_c, "sheet_version": run.sheet_version}
        )

    @extend_schema(request=AnswersSerializer)
    @action(detail=True, methods=["post"], url_path="read-again", write_role=Role.OPERATOR)
    def read_again(self, request: Request, pk: str) -> Response:
        """With the answer to its `question`, or with what its columns stand for."""
        answers = parsed(AnswersSerializer, request)
        options = {"remember": answers.pop("remember"), "answers": answers}
        return self.answer(uploads.read_again(actor=actor_of(request), record=self.get_object(), **options))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], write_role=Role.OPERATOR)
    def dismiss(self, request: Request, pk: str) -> Response:
        return self.with_reason(uploads.dismiss_upload)


class PlacedSerializer(serializers.Serializer):
    path = serializers.CharField(help_text="Of the cell that was filled.")
    text = serializers.CharField()
    first_line = serializers.IntegerField()
    last_line = serializers.IntegerField()


class AcceptanceSerializer(RecordSerializer):
    accepted_by = named_by(Person, "username", read_only=True)
    matched = serializers.DictField(source="matches", read_only=True, help_text="Where each sample went, in words.")
    placed = PlacedSerializer(many=True, read_only=True)

    class Meta:
        model = Acceptance
        fields = ["id", "upload", "run", "nominal_c", "matched", "placed", "accepted_by", "accepted_at", "void_reason"]


class AcceptanceViewSet(ReadViewSet):
    """The putting of an upload's readings on a run's sheet."""

    queryset = Acceptance.objects.select_related("accepted_by")
    serializer_class = AcceptanceSerializer
    filterset_fields = ["upload", "run"]

    @extend_schema(request=NewAcceptanceSerializer, responses={201: AcceptanceSerializer})
    def create(self, request: Request) -> Response:
        values = parsed(NewAcceptanceSerializer, request)
        if None in map(whole_number, values.get("matches", ())):
            raise ValidationError({"matches": "Each key is the group of a sample."})
        acceptance = acceptances.accept_upload(
            actor=actor_of(request),
            record=values["upload"],
            run=values["run"].specific,
            sheet_version=values["sheet_version"],
            matches={int(group): key for group, key in values["matches"].items()} if "matches" in values else None,
            nominal_c=_nominal(values),
        )
        return self.answer(acceptance, 201)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        return self.with_reason(acceptances.undo_acceptance)
