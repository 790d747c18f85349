"""What researchers add to matches: labels and forks."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from games.models.agents import LanguageModel, Worker
from games.models.log import Message
from games.models.matches import Match

# What is labelled where no codebook is chosen.
CLAIMS = "claims and promises"


class Codebook(models.Model):
    name = models.CharField(max_length=100, unique=True)

    def __str__(self) -> str:
        return self.name


class Code(models.Model):
    codebook = models.ForeignKey(Codebook, models.CASCADE, related_name="codes")
    name = models.CharField(max_length=60)
    definition = models.TextField(blank=True, help_text="Coders see it, and so do models that code.")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["codebook", "name"], name="one_code_per_name")]

    def __str__(self) -> str:
        return self.name


class Coding(models.Model):
    """One coder's reading of one message. A code that is not listed was judged not to apply."""

    message = models.ForeignKey(Message, models.CASCADE, related_name="codings", db_index=False)
    codebook = models.ForeignKey(Codebook, models.PROTECT, related_name="codings")
    coder = models.CharField(max_length=100, help_text="A person's pseudonym, or a model's name.")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    is_model_labelled = models.BooleanField(default=False)
    codes = models.ManyToManyField(Code, blank=True, related_name="codings")
    note = models.TextField(blank=True)
    is_note_only = models.BooleanField(default=False, help_text="The coder has not said which codes apply.")
    was_blind = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["message", "codebook", "coder", "is_model_labelled"], name="one_coding_each"
            )
        ]

    def __str__(self) -> str:
        return f"{self.coder} (model-labelled)" if self.is_model_labelled else str(self.user or self.coder)


class CodingRun(models.Model):
    """A model labelling the messages of some matches, in the background."""

    class Status(models.TextChoices):
        RUNNING = "running"
        STOPPED = "stopped"
        FINISHED = "finished"

    model = models.ForeignKey(LanguageModel, models.PROTECT, related_name="+")
    codebook = models.ForeignKey(
        Codebook, models.CASCADE, null=True, blank=True, related_name="+", help_text="Empty for claims and promises."
    )
    matches = models.ManyToManyField(Match, related_name="+")
    benchmark = models.ForeignKey("games.Benchmark", models.CASCADE, null=True, editable=False, related_name="readings")
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING)
    stop_reason = models.TextField(blank=True)
    # Messages are taken in order of id, and this is the last that was tried.
    cursor = models.BigIntegerField(default=0)
    unreadable = models.PositiveIntegerField(default=0, help_text="Messages for which the model gave no usable label.")
    claimed_by = models.ForeignKey(Worker, models.SET_NULL, null=True, blank=True, related_name="+")
    concurrency = models.PositiveSmallIntegerField(default=1, help_text="Calls at once, within the model's own limit.")
    is_run_by_server = models.BooleanField(default=True, help_text="If not, only its own command works on it.")

    def __str__(self) -> str:
        return f"{self.model} coding with {self.codebook}" if self.codebook else f"{self.model} reading {CLAIMS}"


class Fork(models.Model):
    """Copies of a match that share its first moves, and are played on by other agents."""

    parent = models.ForeignKey(Match, models.PROTECT, related_name="forks")
    after_move = models.PositiveIntegerField()
    agents = models.JSONField(help_text="The bot or model in each seat.")
    copies = models.PositiveSmallIntegerField(default=0, help_text="As many as were asked for; 0 if that is not known.")
    is_stopped = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Fork of {self.parent} after move {self.after_move}"
