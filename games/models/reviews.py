"""The expert's reviews, kept because they are slow to work out."""

from django.db import models

from games.models.matches import Player


class StoredReview(models.Model):
    """It holds one seat's secrets, and may quote what was said. Deleting it loses nothing but time."""

    player = models.OneToOneField(Player, models.CASCADE, primary_key=True, related_name="+")
    content = models.JSONField()

    def __str__(self) -> str:
        return f"Review of {self.player}"
