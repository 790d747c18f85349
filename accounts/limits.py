"""Rate limits, by their names in settings.RATE_LIMITS."""

from django.conf import settings
from django.http import HttpRequest
from django_ratelimit.core import is_ratelimited
from django_ratelimit.exceptions import Ratelimited


def spend(request: HttpRequest, limit: str) -> None:
    """Count one use. Raises Ratelimited, which is shown as status 429, when it is one too many."""
    key = "user" if limit.endswith("_per_account") else "ip"
    if is_ratelimited(request, group=limit, key=key, rate=settings.RATE_LIMITS[limit], increment=True):
        raise Ratelimited


def allows_socket(user_id: int | None, address: str) -> bool:
    limit, who = ("sockets_per_account", str(user_id)) if user_id else ("sockets_per_address", address)
    rate = settings.RATE_LIMITS[limit]
    return not is_ratelimited(HttpRequest(), group=limit, key=lambda *_: who, rate=rate, increment=True)
