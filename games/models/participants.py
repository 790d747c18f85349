"""The people who take part in a study."""

from datetime import datetime

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from games.models.live_sessions import LiveSession
from games.models.matches import Player
from games.models.questions import Question
from games.models.studies import Condition, Study


class Participant(models.Model):
    """Someone who has consented, and where they are now. `Wait` and `Sitting` hold their past."""

    class Step(models.TextChoices):
        CONSENT = "consent"
        INSTRUCTIONS = "instructions"
        BEFORE = "before", "Questions before play"
        PRACTICE = "practice"
        READY = "ready", "About to queue"
        WAITING = "waiting", "Waiting room"
        BRIEFING = "briefing", "Condition's instructions"
        MATCH = "match"
        GUESSES = "guesses"
        AFTER = "after", "Questions after a round"
        RESULTS = "results", "Results of a round"
        SURVEY = "survey"
        DEBRIEF = "debrief"
        DONE = "done"
        RELEASED = "released"
        SCREENED = "screened", "Screened out"
        WITHDRAWN = "withdrawn"

    class Reason(models.TextChoices):
        NO_TABLE = "no_table", "No table in time"
        FULL = "full", "The study was full"
        STOPPED = "stopped", "The study had stopped"
        NO_SOCKET = "no_socket", "Their network blocks sockets"

    study = models.ForeignKey(Study, models.CASCADE, related_name="participants")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    is_pilot = models.BooleanField(default=False)
    is_preview = models.BooleanField(default=False)
    preview_of = models.ForeignKey(Condition, models.CASCADE, null=True, blank=True, related_name="+")
    session = models.ForeignKey(LiveSession, models.RESTRICT, null=True, blank=True, related_name="people")
    nickname = models.CharField(max_length=30, blank=True, help_text="What a live session's host knows them by.")
    recruiter = models.CharField(max_length=10, blank=True)
    recruiter_id = models.CharField(max_length=64, blank=True)
    recruiter_study = models.CharField(max_length=64, blank=True)
    recruiter_session = models.CharField(max_length=64, blank=True)

    condition = models.ForeignKey(Condition, models.SET_NULL, null=True, blank=True, related_name="participants")
    order = models.JSONField(default=list, help_text="The ids of their conditions, once they are drawn.")
    round = models.PositiveSmallIntegerField(default=1, help_text="The one that they are in, or are waiting for.")
    group = models.PositiveIntegerField(null=True, blank=True, help_text="They meet only those with the same one.")
    drawn_at = models.DateTimeField(null=True, blank=True)
    bonus_rule = models.JSONField(default=dict, help_text="What they were promised, since a pilot's rule can change.")

    step = models.CharField(max_length=12, choices=Step, default=Step.INSTRUCTIONS)
    left_from = models.CharField(max_length=12, choices=Step, blank=True, help_text="If they left before the end.")
    release_reason = models.CharField(max_length=12, choices=Reason, blank=True)
    check_attempts = models.PositiveIntegerField(default=0)
    failed_checks = models.PositiveIntegerField(default=0)
    # Empty unless they agreed to have these recorded.
    has_pasted = models.BooleanField(null=True)
    has_left_tab = models.BooleanField(null=True)
    draft = models.JSONField(default=dict, help_text="A form that was sent back to them, by field.")
    practice = models.OneToOneField(Player, models.SET_NULL, null=True, blank=True, related_name="+")
    player = models.OneToOneField(Player, models.SET_NULL, null=True, blank=True, related_name="participant")

    joined_at = models.DateTimeField(default=timezone.now)
    queued_at = models.DateTimeField(null=True, blank=True)
    held_until = models.DateTimeField(null=True, blank=True, help_text="For someone with nobody to wait for.")
    seen_at = models.DateTimeField(null=True, blank=True)
    ended_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [models.Index(fields=["step", "study"])]
        constraints = [
            models.UniqueConstraint(fields=["study", "user", "is_preview"], name="one_enrolment_per_user"),
            models.UniqueConstraint(
                fields=["study", "recruiter", "recruiter_id"],
                condition=~Q(recruiter_id=""),
                name="one_enrolment_per_recruit",
            ),
        ]

    def __str__(self) -> str:
        return f"P{self.pk}"

    @property
    def last_step(self) -> str:
        return self.left_from or self.step

    @property
    def total_rounds(self) -> int:
        return self.study.rounds * len(self.order) if self.order else self.study.total_rounds

    @property
    def has_next_round(self) -> bool:
        return self.session.has_next_round if self.session else self.round < self.total_rounds

    def condition_in(self, round_: int) -> int:
        """Its id, or 0 if they have no such round."""
        place = (round_ - 1) // self.study.rounds
        return int(self.order[place]) if place < len(self.order) else 0

    def end_wait(self, ending: "Wait.Ending", now: datetime) -> None:
        if self.step == self.Step.WAITING and self.queued_at:
            times = {"began_at": self.queued_at, "ended_at": now}
            self.waits.create(condition_id=self.condition_id, round=self.round, ending=ending, **times)
        self.held_until = None

    def leave(self, step: Step, now: datetime) -> None:
        """Mark them released, screened out or withdrawn, for the caller to save."""
        if self.step == self.Step.WAITING:
            self.end_wait(Wait.Ending(step), now)
        self.left_from, self.step, self.ended_at, self.draft = self.last_step, step, now, {}


class Wait(models.Model):
    """One stay in the waiting room that is over."""

    class Ending(models.TextChoices):
        SEATED = "seated"
        RELEASED = "released"
        AWAY = "away"
        STOPPED = "stopped", "The study stopped before their last round"
        WITHDRAWN = "withdrawn"

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="waits")
    round = models.PositiveSmallIntegerField(default=1)
    condition = models.ForeignKey(Condition, models.SET_NULL, null=True, related_name="+")
    began_at = models.DateTimeField()
    ended_at = models.DateTimeField()
    ending = models.CharField(max_length=10, choices=Ending)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.participant} waited {self.seconds:.0f} s"

    @property
    def seconds(self) -> float:
        return (self.ended_at - self.began_at).total_seconds()


class Sitting(models.Model):
    """One seat that a participant has had at a study's table."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="sittings")
    round = models.PositiveSmallIntegerField(default=1)
    player = models.OneToOneField(Player, models.CASCADE, related_name="sitting")

    class Meta:
        ordering = ["round"]
        constraints = [models.UniqueConstraint(fields=["participant", "round"], name="one_seat_a_round")]

    def __str__(self) -> str:
        return f"{self.participant} in round {self.round}"


class Answer(models.Model):
    participant = models.ForeignKey(Participant, models.CASCADE, related_name="answers")
    question = models.ForeignKey(Question, models.CASCADE, related_name="answers")
    round = models.PositiveSmallIntegerField(default=0, help_text="0 for a question that is asked once.")
    value = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "question", "round"], name="one_answer_each")]

    def __str__(self) -> str:
        return self.value
