"""Signing keys in the API."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.models import SigningKey
from certificates.signing.services import replace_key
from laboratory.models import Role
from laboratory.toolkit.api.serializers import Base64Field, RecordSerializer, StrictSerializer
from laboratory.toolkit.api.views import ReadViewSet, actor_of, parsed


class SigningKeySerializer(RecordSerializer):
    class Meta:
        model = SigningKey
        fields = ["id", "holder", "issuer", "is_self_signed", "fingerprint", "added_at", "expires_at", "chain"]


class NewKeySerializer(StrictSerializer):
    file = Base64Field(source="content", required=False, help_text="PKCS #12. If absent, a self-signed key is made.")
    passphrase = serializers.CharField(required=False, trim_whitespace=False, write_only=True)
    reason = serializers.CharField()


class SigningKeyViewSet(ReadViewSet):
    """The first in the list signs new certificates."""

    queryset = SigningKey.objects.all()
    serializer_class = SigningKeySerializer
    filterset_fields = ["fingerprint"]
    write_role = Role.ADMINISTRATOR

    @extend_schema(request=NewKeySerializer)
    def create(self, request: Request) -> Response:
        """Replace the key."""
        values = parsed(NewKeySerializer, request)
        return self.answer(replace_key(actor=actor_of(request), **values), 201)
