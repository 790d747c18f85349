"""Time in which the server was away is nobody's absence, so limits count only the time in which it was up."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Max
from django.utils import timezone

from games.models import Outage, Worker

# If no web process has reported for this long, the server was down.
OUTAGE = timedelta(seconds=2.5)
# After an outage, time for browsers to reconnect.
GRACE = timedelta(seconds=5)
# Longer than any limit that allows for them.
_KEPT = timedelta(days=1)


def record(began_at: datetime, ended_at: datetime) -> None:
    Outage.objects.filter(ended_at__lt=began_at - _KEPT).delete()
    Outage.objects.create(began_at=began_at, ended_at=ended_at)


@dataclass(frozen=True)
class Outages:
    # In order and apart, each with its grace.
    spans: tuple[tuple[datetime, datetime], ...] = ()

    @classmethod
    def lately(cls) -> "Outages":
        """With the one that has not been recorded yet, since a chore can run before a new process's first heartbeat."""
        now, last_beat = timezone.now(), Worker.objects.filter(runs_clock=True).aggregate(at=Max("seen_at"))["at"]
        found = [*Outage.objects.values_list("began_at", "ended_at")]
        found += [(last_beat, now)] if last_beat and now - last_beat > OUTAGE else []
        spans: list[tuple[datetime, datetime]] = []
        for began_at, ended_at in sorted(found):
            is_joined = spans and began_at <= spans[-1][1]
            spans.append((spans.pop()[0] if is_joined else began_at, ended_at + GRACE))
        return cls(tuple(spans))

    def after(self, start: datetime, span: timedelta) -> datetime:
        """When the server will have been up that long since the start."""
        moment = start + span
        for began_at, ended_at in self.spans:
            if began_at < moment and ended_at > start:
                moment += ended_at - max(began_at, start)
        return moment

    def before(self, end: datetime, span: timedelta) -> datetime:
        """Since when the server has been up that long at the end."""
        moment = end - span
        for began_at, ended_at in reversed(self.spans):
            if ended_at > moment and began_at < end:
                moment -= min(ended_at, end) - began_at
        return moment
