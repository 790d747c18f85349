"""A study run in a lab or a class, where a host starts each round."""

from datetime import datetime, timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import get_random_string

from games.models.studies import Study

# A class may meet only every other week, and its host may open the session well ahead, to put the code on a slide.
EXPIRES_AFTER = timedelta(days=21)


def new_session_code() -> str:
    """With no vowel, so that it spells nothing, and no two signs that look alike from the back of a room."""
    return get_random_string(5, "CDFHJKMNPRTWX3479")


class LiveSession(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="sessions")
    code = models.CharField(max_length=5, unique=True, default=new_session_code)
    is_pilot = models.BooleanField(default=False)
    round = models.PositiveSmallIntegerField(default=0, help_text="The latest that the host has started.")
    is_paused = models.BooleanField(default=False)
    shows_results = models.BooleanField(default=False, help_text="On the projector, before the last round is over.")
    shows_names = models.BooleanField(default=False, help_text="On the projector.")
    opened_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.study}, session {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("live_session", args=[self.code])

    @property
    def is_over(self) -> bool:
        """Launching a study ends its pilot's sessions."""
        return self.ended_at is not None or self.is_pilot == self.study.is_frozen

    @property
    def has_next_round(self) -> bool:
        return not self.is_over and self.round < self.study.total_rounds

    @property
    def expiry_notice(self) -> str:
        """Empty unless it ended after lying idle."""
        if self.ended_at and idle_until(self.ended_at).filter(pk=self.pk).exists():
            return f"It expired after {EXPIRES_AFTER.days} days in which nobody joined or played."
        return ""


def idle_until(moment: datetime) -> "models.QuerySet[LiveSession]":
    """A page that is merely open is no sign of life: a lab's computer may be left on for good."""
    lately = (moment - EXPIRES_AFTER, moment)
    idle = LiveSession.objects.filter(opened_at__lt=lately[0])
    for event in ("joined_at", "queued_at", "player__match__created_at", "player__match__finished_at"):
        idle = idle.exclude(**{f"people__{event}__range": lately})
    return idle
