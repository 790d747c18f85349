"""The time that a test and its servers share. It all but stands still until the test moves it.

So no deadline, lease or presence runs out because the machine is slow. It does creep, so that events keep their order.
"""

import mmap
import time
from datetime import UTC, datetime, timedelta

from django.db import transaction
from django.db.models import F
from django.utils import timezone

_SLOWER_BY = 200
# In memory that the processes share: when the test began, and how far it has moved the clock since, in seconds.
_BEGAN, _MOVED = 0, 1
_shared = None


def install(path):
    """Before the models are imported, since their defaults hold on to `timezone.now`."""
    global _shared
    is_new = not path.exists()
    if is_new:
        path.write_bytes(bytes(16))
    with path.open("r+b") as file:
        _shared = memoryview(mmap.mmap(file.fileno(), 0)).cast("d")
    if is_new:
        reset()
    timezone.now = now


def reset():
    _shared[_BEGAN], _shared[_MOVED] = time.time(), 0


def now():
    began = _shared[_BEGAN]
    return datetime.fromtimestamp(began + (time.time() - began) / _SLOWER_BY + _shared[_MOVED], UTC)


def after_real_seconds(seconds):
    """How far the clock creeps in that time."""
    return timedelta(seconds=seconds / _SLOWER_BY)


def stall(seconds):
    """Time passes in which no server runs. One that is up, or starts later, takes it for an outage."""
    _shared[_MOVED] += seconds


def advance(seconds):
    """Time passes with the servers up."""
    from games.models import Worker

    # Under the lock that a heartbeat takes, so that none sees the new time beside an old report.
    with transaction.atomic():
        Worker.objects.update(seen_at=F("seen_at") + timedelta(seconds=seconds))
        stall(seconds)


def advance_to(moment):
    advance(max(0, (moment - now()).total_seconds()))
