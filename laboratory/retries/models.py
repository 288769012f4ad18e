"""The stored answers to requests that came with a key."""

from django.db import models


class KeptAnswer(models.Model):
    """The answer to a request that came with a key, kept so that a retry gets it again and writes nothing."""

    key_hash = models.CharField(max_length=64, unique=True, help_text="A keyed hash of the account and its key.")
    request_hash = models.CharField(max_length=64, help_text="A keyed hash of the route and the body.")
    status = models.PositiveSmallIntegerField()
    location = models.TextField(blank=True, help_text="The answer's Location header, if it had one.")
    body = models.TextField(blank=True, help_text="JSON, without any secret.")
    created_at = models.DateTimeField(auto_now_add=True)
