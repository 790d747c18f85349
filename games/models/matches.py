"""A match and its seats."""

import uuid
from datetime import datetime

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import get_random_string

from games.rules.core import PROMPT_VERSION
from games.rules.referee import Referee


def unguessable() -> str:
    """95 bits, in characters that survive any chat program."""
    return get_random_string(16)


def current_prompt_version() -> int:
    return PROMPT_VERSION


class Staging(models.Model):
    """An import or a fork that is still being written. Its matches stay hidden for as long as this row exists."""

    # Matches keep it after this row has gone, so it must never be given out again, even by a restored database.
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    created_at = models.DateTimeField(default=timezone.now)
    is_overtaken = models.BooleanField(default=False, help_text="A later import has taken over one of its matches.")

    def __str__(self) -> str:
        return str(self.pk)


class WholeMatches(models.Manager["Match"]):
    def get_queryset(self) -> "models.QuerySet[Match]":
        return super().get_queryset().filter(~models.Exists(Staging.objects.filter(pk=models.OuterRef("staging_id"))))


class Match(models.Model):
    class Status(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        FINISHED = "finished"
        CANCELLED = "cancelled"

    class Ending(models.TextChoices):
        COMPLETED = "completed"
        FORFEIT = "forfeit"
        RESIGNATION = "resignation"
        CANCELLED = "cancelled", "Cancelled by the host"
        EXPIRED = "expired"
        ABORTED = "aborted", "Aborted by staff"
        MODEL_FAILED = "model_failed", "Called off after a model failed"

    class Purpose(models.TextChoices):
        PLAY = "play"
        TOURNAMENT = "tournament"
        STUDY = "study"
        FORK = "fork"
        PRACTICE = "practice", "Practice for a study"
        PREVIEW = "preview", "Preview of a study"
        PILOT = "pilot", "Pilot of a study"

    # Left out of exports and comparisons unless they are asked for.
    SIDE_PURPOSES = (Purpose.FORK, Purpose.PRACTICE, Purpose.PREVIEW, Purpose.PILOT)
    STUDY_PURPOSES = (Purpose.STUDY, Purpose.PILOT)

    # Names the match in exports. Unlike the key, it opens no page.
    uid = models.UUIDField(unique=True, default=uuid.uuid4)
    key = models.CharField(max_length=16, unique=True, default=unguessable)
    invite = models.CharField(max_length=16, unique=True, default=unguessable)
    game = models.CharField(max_length=30)
    variant = models.CharField(max_length=60)
    options = models.JSONField()
    seed = models.BigIntegerField()
    seed_was_chosen = models.BooleanField(default=False)
    deal = models.JSONField(null=True, blank=True)
    turn_seconds = models.PositiveIntegerField(null=True, blank=True, help_text="Empty for a match with no clock.")
    prompt_version = models.PositiveSmallIntegerField(default=current_prompt_version)

    # Not a foreign key: deleting the account must not free its running tables of its allowance.
    sponsor_id = models.PositiveBigIntegerField(
        null=True, blank=True, help_text="The account whose allowance the table's models draw on."
    )
    host = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="hosted")
    barred = models.ManyToManyField(settings.AUTH_USER_MODEL, blank=True, related_name="+")
    is_public = models.BooleanField(default=False)
    is_blind = models.BooleanField(default=False, help_text="Players are not told who is a person.")
    stays_blind = models.BooleanField(default=False, help_text="Only its study's debrief says who was who.")
    reveal_afterwards = models.BooleanField(default=False)
    help = models.JSONField(null=True, blank=True, help_text="The terms on which its people may have an assistant.")
    has_reviews = models.BooleanField(default=False, help_text="Its study lets participants open their reviews.")
    rematch = models.OneToOneField("self", models.SET_NULL, null=True, blank=True, related_name="rematch_of")

    purpose = models.CharField(max_length=10, choices=Purpose, default=Purpose.PLAY)
    tournament = models.ForeignKey("games.Tournament", models.PROTECT, null=True, blank=True, related_name="matches")
    fixture = models.PositiveIntegerField(null=True, blank=True, help_text="Its place in the tournament, from 0.")
    is_spoilt = models.BooleanField(default=False, help_text="A model lost a turn to a fault or a cap.")
    is_replaced = models.BooleanField(default=False, help_text="Spoilt or aborted, so its fixture is played again.")
    fork = models.ForeignKey("games.Fork", models.PROTECT, null=True, blank=True, related_name="matches")
    continue_url = models.CharField(max_length=100, blank=True, help_text="Where a study's participants go next.")
    imported_context = models.JSONField(null=True, blank=True, help_text="Set only on an imported match.")
    staging_id = models.UUIDField(null=True, blank=True, db_index=True, editable=False)

    status = models.CharField(max_length=12, choices=Status, default=Status.WAITING)
    ending = models.CharField(max_length=12, choices=Ending, blank=True)
    result = models.TextField(blank=True)
    # Where the log leads, as JSON. It is kept so that a late move costs no more than an early one.
    position = models.TextField(blank=True)
    move_count = models.PositiveIntegerField(default=0)
    # Rises with every change, so that a socket can tell that it missed one.
    revision = models.PositiveIntegerField(default=0)
    erasures = models.PositiveIntegerField(default=0, help_text="How often a withdrawal has blacked out words in it.")

    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    changed_at = models.DateTimeField(default=timezone.now)
    reading_until = models.DateTimeField(null=True, blank=True, help_text="No turn's clock starts before this.")
    started_at = models.DateTimeField(null=True, blank=True)
    paused_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    counted_at = models.DateTimeField(null=True, blank=True, help_text="When the ratings took it in, or passed it by.")
    # Worked out once from the log, so that thousands of matches can be compared at once.
    measures = models.JSONField(null=True, blank=True)
    lacks_costly_measures = models.BooleanField(default=False, editable=False)

    # First, so that a dump of the database leaves no row without its match.
    everything = models.Manager["Match"]()
    objects = WholeMatches()

    class Meta:
        verbose_name_plural = "matches"
        permissions = [("export_match", "Can export matches"), ("control_match", "Can pause or abort a running match")]
        indexes = [
            models.Index(fields=["status", "created_at"]),
            models.Index(fields=["finished_at"], condition=Q(status="finished", counted_at=None), name="uncounted"),
            models.Index(fields=["id"], condition=Q(status="finished", measures__isnull=True), name="unmeasured"),
            models.Index(fields=["id"], condition=Q(lacks_costly_measures=True), name="partly_measured"),
            models.Index(fields=["sponsor_id", "changed_at"], condition=Q(sponsor_id__isnull=False), name="sponsored"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["tournament", "fixture"], condition=Q(is_replaced=False), name="one_match_per_fixture"
            ),
            models.CheckConstraint(
                condition=Q(status__in=["waiting", "running"], ending="")
                | (Q(status__in=["finished", "cancelled"]) & ~Q(ending="")),
                name="only_a_closed_match_has_an_ending",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.variant} #{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("table", args=[self.key])

    @property
    def referee(self) -> Referee:
        return Referee.of_stored(self.variant, self.options, self.prompt_version)

    @property
    def leaving_resigns(self) -> bool:
        """Never in a study, where the others must be able to finish, or at a blind table: no bot resigns."""
        return self.referee.game.leaving_resigns and not self.continue_url and not self.is_blind


class Player(models.Model):
    """One seat of a match."""

    class Kind(models.TextChoices):
        OPEN = "open", "Open seat"
        PERSON = "person"
        BOT = "bot"
        MODEL = "model"
        AGENT = "agent", "Outside agent"

    class Help(models.TextChoices):
        ADVISER = "adviser"
        COACH = "coach"
        DELEGATE = "delegate"

    class Delegation(models.TextChoices):
        DUE = "due", "Its person has yet to hand it over"
        ON = "on", "A delegate is playing it"

    match = models.ForeignKey(Match, models.CASCADE, related_name="players", db_index=False)
    seat = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=8, choices=Kind)
    name = models.CharField(max_length=200, blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="seats")
    model = models.ForeignKey("games.LanguageModel", models.PROTECT, null=True, blank=True, related_name="seats")
    voice = models.ForeignKey(
        "games.LanguageModel",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="For a bot: the model that listens and speaks for it.",
    )
    replies = models.CharField(max_length=6, blank=True, help_text="For a model: text or schema.")
    request_id = models.CharField(max_length=64, blank=True, help_text="Makes an agent's retry find this seat.")
    is_filler = models.BooleanField(default=False, help_text="Took a study's seat that was meant for a person.")
    is_reserved = models.BooleanField(default=False, help_text="Kept for its holder, who has not sat down yet.")
    present_until = models.DateTimeField(null=True, blank=True)
    missed_turns = models.PositiveIntegerField(default=0, help_text="In a row.")
    fault = models.CharField(max_length=12, blank=True, help_text="Why its model lost its last turn, if it did.")
    has_stand_in = models.BooleanField(default=False)
    has_guessed = models.BooleanField(default=False)
    help = models.CharField(max_length=8, choices=Help, blank=True, help_text="The assistant that its person has.")
    delegation = models.CharField(max_length=3, choices=Delegation, blank=True)

    # The open turn: empty unless this seat is being asked for a move.
    asked_at = models.DateTimeField(null=True, blank=True)
    excused_until = models.DateTimeField(
        null=True, blank=True, help_text="When it was asked, moved on by the pauses and outages since."
    )
    deadline = models.DateTimeField(null=True, blank=True)
    likely_seconds = models.PositiveIntegerField(null=True, blank=True, help_text="What a slow model will take.")
    claimed_by = models.ForeignKey("games.Worker", models.SET_NULL, null=True, blank=True, related_name="claims")

    score = models.IntegerField(null=True, blank=True)
    reward = models.SmallIntegerField(null=True, blank=True)
    is_winner = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["asked_at"], condition=Q(asked_at__isnull=False), name="open_turns")]
        constraints = [
            models.UniqueConstraint(fields=["match", "seat"], name="one_player_per_seat"),
            models.UniqueConstraint(fields=["match", "user"], condition=Q(kind="person"), name="one_seat_per_person"),
            models.CheckConstraint(
                condition=Q(kind="model", model__isnull=False) | (~Q(kind="model") & Q(model__isnull=True)),
                name="only_a_model_seat_has_a_model",
            ),
        ]

    def __str__(self) -> str:
        return f"Player {self.seat} ({self.name or 'open'})"

    @property
    def referee(self) -> Referee:
        """The match's, as this seat is told and read."""
        return self.match.referee.for_replies(self.replies)

    @property
    def is_seated(self) -> bool:
        return self.kind != self.Kind.OPEN and not self.is_reserved

    @property
    def is_present(self) -> bool:
        return self.present_until is not None and self.present_until > timezone.now()

    @property
    def thinking_since(self) -> datetime | None:
        return self.asked_at and max(self.asked_at, self.excused_until or self.asked_at)

    @property
    def is_played_by_server(self) -> bool:
        return self.has_stand_in or self.is_delegated or self.kind in (self.Kind.BOT, self.Kind.MODEL)

    @property
    def is_delegated(self) -> bool:
        return self.delegation == self.Delegation.ON and not self.has_stand_in


class Guess(models.Model):
    """A person's answer to "human or AI?" about another seat of a blind match."""

    class StandIn(models.TextChoices):
        SOME = "some", "A stand-in made some of their moves"
        ALL = "all", "A stand-in made all of their moves"

    guesser = models.ForeignKey(Player, models.CASCADE, related_name="guesses")
    subject = models.ForeignKey(Player, models.CASCADE, related_name="guesses_about")
    says_human = models.BooleanField()
    confidence = models.PositiveSmallIntegerField(help_text="Per cent, from 50 (a coin toss) to 100.")
    is_late = models.BooleanField(default=False, help_text="Made after others could see who was who.")
    stand_in = models.CharField(max_length=4, choices=StandIn, blank=True, help_text="In a person's seat.")

    class Meta:
        verbose_name_plural = "guesses"
        constraints = [
            models.UniqueConstraint(fields=["guesser", "subject"], name="one_guess_per_subject"),
            models.CheckConstraint(condition=Q(confidence__range=(50, 100)), name="confidence_in_range"),
        ]

    def __str__(self) -> str:
        return f"{'Human' if self.says_human else 'AI'}, {self.confidence}% sure"

    @property
    def is_right(self) -> bool | None:
        return self.judged(self.says_human, self.subject.kind, self.stand_in)

    @classmethod
    def judged(cls, says_human: bool, kind: str, stand_in: str) -> bool | None:
        """By who made the moves. None if a person and a stand-in shared them, so that either answer fits."""
        return None if stand_in == cls.StandIn.SOME else says_human == (kind == Player.Kind.PERSON and not stand_in)
