"""What a model seat is given beside the game, and its notes. Kept apart from the rows that every move reads."""

from django.db import models

from games.models.log import Move
from games.models.matches import Player


class Preparation(models.Model):
    """Only a seat with a prompt or a memory has one."""

    player = models.OneToOneField(Player, models.CASCADE, related_name="preparation")
    prompt = models.TextField(blank=True, help_text="Sent after the model's own system prompt.")
    has_memory = models.BooleanField(default=False)
    # Not a foreign key: an import may bring a match without the one before it, or ahead of it.
    earlier_match = models.UUIDField(null=True, blank=True, db_index=True, help_text="The series' previous match.")
    earlier_seat = models.PositiveSmallIntegerField(null=True, blank=True, help_text="Its seat in that match.")

    def __str__(self) -> str:
        return f"Preparation of {self.player}"


class SeatNotes(models.Model):
    """Written with a move. They replace the seat's earlier notes."""

    move = models.OneToOneField(Move, models.CASCADE, related_name="notes")
    text = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "seat notes"

    def __str__(self) -> str:
        return f"Notes with {self.move}"
