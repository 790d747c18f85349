"""What passes between a person and their assistant. No other seat is sent any of it."""

from django.db import models
from django.db.models import Q
from django.utils import timezone

from games.models.agents import Worker
from games.models.matches import Player


class Advice(models.Model):
    """One thing that an assistant was asked for: a move to propose or to play, or a comment."""

    class Uptake(models.TextChoices):
        SENT = "sent"
        EDITED = "edited"
        IGNORED = "ignored"
        LATE = "late", "Came after the turn"

    player = models.ForeignKey(Player, models.CASCADE, related_name="advice")
    kind = models.CharField(max_length=8, choices=Player.Help)
    turn = models.PositiveIntegerField(null=True, help_text="The seat's turn. Empty for a comment on the whole match.")
    fields = models.JSONField(default=dict, help_text="The move's form: as proposed, or for a coach as drafted.")
    text = models.TextField(blank=True, help_text="The reason, or the comment.")
    fault = models.CharField(max_length=200, blank=True, help_text="Why there is neither.")
    uptake = models.CharField(max_length=7, choices=Uptake, blank=True)
    asked_at = models.DateTimeField(default=timezone.now)
    answered_at = models.DateTimeField(null=True)
    claimed_by = models.ForeignKey(Worker, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "advice"
        indexes = [models.Index(fields=["id"], condition=Q(answered_at=None), name="unanswered")]

    def __str__(self) -> str:
        return f"Advice {self.pk}"


class Instructions(models.Model):
    """What a person told their delegate in handing it the seat. The latest are in force."""

    player = models.ForeignKey(Player, models.CASCADE, related_name="instructions")
    turn = models.PositiveIntegerField(help_text="The seat's next turn at the time.")
    text = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "instructions"

    def __str__(self) -> str:
        return f"Instructions {self.pk}"
