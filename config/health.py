from contextlib import suppress

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from redis import Redis, RedisError

from games.models import Worker
from games.play.clock import LEASE


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """200 if every part answers, else 503."""
    parts = {"database": False, "clock": False}
    with suppress(DatabaseError):
        parts["clock"] = Worker.objects.filter(runs_clock=True, seen_at__gt=timezone.now() - LEASE).exists()
        parts["database"] = True
    if settings.HAS_REDIS:
        parts["redis"] = False
        with suppress(RedisError), Redis.from_url(settings.REDIS_URL, socket_timeout=2, retry=None) as redis:
            parts["redis"] = bool(redis.ping())
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)
