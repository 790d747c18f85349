"""The queue for “Human or AI?”."""

from django.conf import settings
from django.db import models

from games.models.matches import Match


class Seeker(models.Model):
    """One person's place, which all of their tabs share. It is no table, which could show who else waits."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+")
    game = models.CharField(max_length=30)
    due_at = models.DateTimeField(db_index=True, help_text="The tick at which they are seated, if they are there.")
    seen_at = models.DateTimeField(null=True, blank=True, help_text="Their page's last report before that tick.")
    match = models.ForeignKey(Match, models.CASCADE, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return f"Seeker {self.pk}"
