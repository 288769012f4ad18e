"""How often one account, or one stranger's address, may ask. Counted in the server's memory."""

from typing import Any

from django.conf import settings
from rest_framework.throttling import AnonRateThrottle, UserRateThrottle


class AccountThrottle(UserRateThrottle):
    def get_rate(self) -> Any:
        return f"{settings.API_REQUESTS_A_MINUTE}/min"


class StrangerThrottle(AnonRateThrottle):
    def get_rate(self) -> Any:
        return f"{settings.PUBLIC_REQUESTS_A_MINUTE}/min"
