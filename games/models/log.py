"""The append-only log of a match."""

from django.db import models

from games.models.folding import FoldedText
from games.models.matches import Match, Player
from games.rules.referee import Result


class Move(models.Model):
    """One entry in the log: a move, a refused attempt, a time-out or a resignation."""

    class Author(models.TextChoices):
        PERSON = "person"
        BOT = "bot"
        MODEL = "model"
        AGENT = "agent", "Outside agent"
        STAND_IN = "stand_in", "Stand-in"
        CLOCK = "clock"
        DELEGATE = "delegate"

    match = models.ForeignKey(Match, models.CASCADE, related_name="moves", db_index=False)
    number = models.PositiveIntegerField(help_text="Its place in the match's log, from 1.")
    player = models.ForeignKey(Player, models.CASCADE, related_name="moves", db_index=False)
    turn = models.PositiveIntegerField(help_text="Its place among this seat's entries, from 0.")
    author = models.CharField(max_length=8, choices=Author)
    result = models.CharField(max_length=10, choices=[(result.value, result.replace("_", " ")) for result in Result])
    raw_text = models.TextField(blank=True, help_text="As it was sent; for a form, its fields as JSON.")
    reasoning = models.TextField(blank=True)
    is_marked = models.BooleanField(null=True, blank=True, help_text="Whether a text put its move in move tags.")
    cause = models.TextField(blank=True, help_text="Why it was refused or, for a time-out, the provider's fault.")
    fault = models.CharField(max_length=12, blank=True, help_text="How the model call behind a time-out failed.")
    action = models.JSONField(null=True, blank=True, help_text="The typed move that was applied.")
    events = models.JSONField(default=list)
    meant = models.JSONField(null=True, blank=True, help_text="What a bot meant by each of its messages.")
    is_inherited = models.BooleanField(default=False, help_text="Copied into a fork from its parent.")
    asked_at = models.DateTimeField()
    created_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["match", "number"], name="one_move_per_number"),
            models.UniqueConstraint(fields=["player", "turn"], name="one_move_per_turn"),
        ]

    def __str__(self) -> str:
        return f"Move {self.number}"


class Message(models.Model):
    match = models.ForeignKey(Match, models.CASCADE, related_name="messages")
    move = models.ForeignKey(Move, models.CASCADE, related_name="messages")
    sender = models.ForeignKey(Player, models.CASCADE, related_name="sent")
    recipient = models.ForeignKey(
        Player, models.CASCADE, null=True, blank=True, related_name="whispers", help_text="Empty for everyone."
    )
    text = models.TextField()
    folded = FoldedText(default="", editable=False)

    def __str__(self) -> str:
        return self.text[:80]
