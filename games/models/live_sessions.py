"""A study run in a lab or a class, where a host starts each round."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import get_random_string

from games.models.studies import Study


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
