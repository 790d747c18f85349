"""Tournaments and ratings."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from games.models.agents import LanguageModel, dollars


class Tournament(models.Model):
    class Status(models.TextChoices):
        RUNNING = "running"
        PAUSED = "paused"
        FINISHED = "finished"

    class Meetings(models.TextChoices):
        ALL = "all", "Every combination"
        RING = "ring", "A ring: each meets a few others on each deal"
        NONE = "none", "None: only the panel"

    # Empty for a benchmark, which has several.
    variant = models.CharField(max_length=60)
    options = models.JSONField(default=dict, blank=True, help_text='Overrides, such as {"max_turns": 6}.')
    agents = models.JSONField(help_text="Bots and models, by name.")
    panel = models.JSONField(default=list, blank=True, help_text="Bots that each agent meets in every seat.")
    meetings = models.CharField(
        max_length=4, choices=Meetings, default=Meetings.ALL, help_text="Of the agents with each other."
    )
    players = models.PositiveSmallIntegerField(help_text="Seats in each match.")
    deals = models.PositiveIntegerField(help_text="Each deal is played once for every rotation of the seats.")
    rounds = models.PositiveSmallIntegerField(
        default=1, help_text="Above 1, each seating plays a series of this many matches in order, on fresh deals."
    )
    has_memory = models.BooleanField(
        "memory", default=False, help_text="Models are shown their series' earlier matches, and may keep notes."
    )
    replies = models.JSONField(default=dict, editable=False, help_text="Of each model, by agent. If missing, text.")
    seed = models.BigIntegerField(default=0)
    order = models.JSONField(
        default=list, editable=False, help_text="Of its agents in the schedule, once it has begun."
    )
    only_rotates = models.BooleanField(
        default=False, editable=False, help_text="It began when a deal kept the neighbours and drew no topic."
    )
    concurrency = models.PositiveSmallIntegerField(default=8, help_text="Matches at once.")
    cap_dollars = dollars("cap ($)")
    cap_tokens = models.PositiveBigIntegerField("cap (tokens)", null=True, blank=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING)
    pause_reason = models.TextField(blank=True)
    is_run_by_server = models.BooleanField(default=True, help_text="If not, only its own command plays it.")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Benchmark {self.pk}" if self.is_benchmark else f"Tournament {self.pk}: {self.variant}"

    @property
    def is_benchmark(self) -> bool:
        return not self.variant


class Entrant(models.Model):
    """A model with a prompt, which plays a tournament under a name of its own."""

    tournament = models.ForeignKey(Tournament, models.CASCADE, related_name="entrants")
    name = models.CharField(max_length=60, help_text="Such as “tough”. The standings show it after the model's name.")
    model = models.ForeignKey(LanguageModel, models.PROTECT, related_name="+")
    prompt = models.TextField(help_text="Sent after the model's own system prompt. The rules are sent anyway.")
    title = models.CharField(max_length=200, editable=False, help_text="Its name among the tournament's agents.")
    participant = models.ForeignKey(
        "games.Participant",
        models.SET_NULL,
        null=True,
        editable=False,
        related_name="entrants",
        help_text="Whose instructions to a delegate the prompt holds, so that their withdrawal reaches it.",
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title


class Rating(models.Model):
    """One competitor's skill at one game. Every row can be rebuilt from the matches."""

    game = models.CharField(max_length=30)
    is_clean = models.BooleanField(help_text="Counts only matches without forfeits or stand-ins.")
    competitor = models.CharField(max_length=250)
    kind = models.CharField(max_length=8)
    name = models.CharField(max_length=200)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="ratings")
    mu = models.FloatField()
    sigma = models.FloatField()
    matches = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["game", "is_clean", "competitor"], name="one_rating_each")]

    def __str__(self) -> str:
        return f"{self.name} at {self.game}"
