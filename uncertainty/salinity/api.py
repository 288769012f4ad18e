"""The salinity calculator as an API route."""

import json

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from laboratory.models import Role
from laboratory.records.errors import as_validation_error
from metrology.documents import DocumentError
from metrology.kinds import evaluate


class SalinityView(APIView):
    read_role = write_role = Role.VIEWER  # it keeps nothing

    @extend_schema(request=dict, responses=dict)
    def post(self, request: Request) -> Response:
        """The result of a `salinity` document, at once. Its schema is at `kinds/salinity/`; `kind` may be left out."""
        # The API reads numbers as decimals, and a document takes floats.
        document = json.loads(json.dumps(request.data, default=float))
        if isinstance(document, dict):
            document["kind"] = "salinity"
        try:
            return Response(evaluate(document))
        except DocumentError as error:
            raise as_validation_error(error) from None
