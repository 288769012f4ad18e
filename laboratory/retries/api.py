"""The Idempotency-Key header, for every POST of the API. A view need not ask for it.

A view may declare two things. `secret_keys` names the keys of its answer that must never be stored. `upload_actions`
names the actions that take files, and answer a retry themselves.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.core.exceptions import RequestDataTooBig, ValidationError
from django.http import HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.status import is_success
from rest_framework.views import APIView

from laboratory.models import KeptAnswer
from laboratory.records import writing
from laboratory.retries.services import KeyedRequest
from metrology import json_text
from metrology.documents import DocumentError

HEADER = "Idempotency-Key"
REPLAY_HEADER = "Idempotent-Replayed"
LONGEST_KEY = 200


class _AlreadyAnswered(Exception):
    def __init__(self, answer: KeptAnswer) -> None:
        self.answer = answer


def key_of(request: HttpRequest | Request) -> str:
    """The request's key, or an empty text if it has none."""
    return str(request.headers.get(HEADER, "")).strip()


def _keyed_request(request: Request) -> KeyedRequest:
    key = key_of(request)
    if len(key) > LONGEST_KEY or not key.isprintable():
        raise ValidationError({HEADER: f"Give up to {LONGEST_KEY} printable characters."})
    content = request._request.body
    try:
        body = json_text.loads(content, parse_float=Decimal)
    except DocumentError:  # it is empty, or the view will say what is wrong with it
        body = content
    return KeyedRequest.of(request.user.pk, key, request.path, body)


def _replay(answer: KeptAnswer) -> Response:
    response = Response(json.loads(answer.body or "null"), answer.status, headers={REPLAY_HEADER: "true"})
    if answer.location:
        response["Location"] = answer.location
    return response


class _AnswersOnce(APIView):
    """Mixed into the view of a POST that has a key."""

    post: Callable[..., Response]

    def initial(self, request: Request, *arguments: Any, **options: Any) -> None:
        # The account, its role and its rate are checked first, for a retry too.
        super().initial(request, *arguments, **options)
        self.post = partial(self._answer_once, self.post)

    def _answer_once(self, handler: Callable[..., Response], request: Request, **route: Any) -> Response:
        keyed = _keyed_request(request)
        action = getattr(self, "action", None)
        answers_retries = action in getattr(self, "upload_actions", ())

        def stop_a_retry() -> None:
            answer = keyed.first_answer()
            if answer and not answers_retries:
                raise _AlreadyAnswered(answer)

        try:
            stop_a_retry()
            # The same request may be running in another thread, so ask again once this one has the lock.
            with writing.joined(on_locking=stop_a_retry) as writes:
                response = self._answer_or_refuse(handler, request, route)
                if is_success(response.status_code) and writes.has_begun and not keyed.first_answer():
                    self._keep(keyed, response)
            if not is_success(response.status_code):
                stop_a_retry()  # its twin may have caused the refusal, by taking a name first
        except _AlreadyAnswered as retry:
            return _replay(retry.answer)
        return response

    def _answer_or_refuse(self, handler: Callable[..., Response], request: Request, route: dict[str, Any]) -> Response:
        """A refusal is returned, so that what was written before it commits, such as the count of wrong passwords.

        Any other error is raised again, and undoes all of the request's writes.
        """
        try:
            return handler(request, **route)
        except _AlreadyAnswered:
            raise
        except Exception as error:
            return self.handle_exception(error)

    def _keep(self, keyed: KeyedRequest, response: Response) -> None:
        data = response.data
        if isinstance(data, dict):
            data = dict(data)
            for name in getattr(self, "secret_keys", ()):
                if name in data:
                    data[name] = None
        body = JSONRenderer().render(data).decode()
        keyed.keep_answer(response.status_code, body, response.get("Location", ""))


@cache
def _answering_once(view: Any) -> Any:
    """The same view, with `_AnswersOnce` mixed in."""
    mixed: Any = type(view.cls.__name__, (_AnswersOnce, view.cls), {})
    if hasattr(view, "actions"):
        return mixed.as_view(view.actions, **view.initkwargs)
    return mixed.as_view(**view.initkwargs)


def _takes_post(view: Any) -> bool:
    if hasattr(view, "actions"):
        return "post" in view.actions
    return hasattr(getattr(view, "cls", None), "post")


def _is_a_file(request: HttpRequest, view: Any) -> bool:
    """A file is known by its content, whatever key comes with it."""
    action = getattr(view, "actions", {}).get("post")
    is_json = str(request.content_type).startswith("application/json")
    return action in getattr(view.cls, "upload_actions", ()) and not is_json


class IdempotencyMiddleware(MiddlewareMixin):
    """It calls the view itself, so it must be the last middleware."""

    def process_view(self, request: HttpRequest, view: Any, arguments: Any, route: Any) -> HttpResponseBase | None:
        if request.method != "POST" or not key_of(request):
            return None
        if not _takes_post(view) or _is_a_file(request, view):
            return None
        with suppress(RequestDataTooBig):  # it is raised again inside the view, which answers in the API's way
            _ = request.body  # read and kept now, because checking a session's CSRF token would use up the stream
        response: HttpResponseBase = _answering_once(view)(request, *arguments, **route)
        return response
