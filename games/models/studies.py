"""A study's design, and its tables."""

import hashlib
import secrets
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator, URLValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import get_random_string

from games.models.agents import dollars
from games.models.matches import Match, Player

MOST_ROUNDS = 50


def new_code() -> str:
    return get_random_string(8, "ABCDEFGHJKLMNPQRSTUVWXYZ23456789")


def new_seed() -> int:
    return secrets.randbelow(10**15)


def _amount(help_text: str = "") -> "models.DecimalField[Decimal, Decimal]":
    return models.DecimalField(
        max_digits=10, decimal_places=4, default=0, help_text=help_text, validators=[MinValueValidator(0)]
    )


def _return_url(help_text: str) -> "models.URLField[str, str]":
    return models.URLField(
        max_length=500, blank=True, help_text=help_text, validators=[URLValidator(["http", "https"])]
    )


class Study(models.Model):
    class Assignment(models.TextChoices):
        ARRIVAL = "arrival", "On arrival"
        GROUP = "group", "Once a group has formed"

    class Partners(models.TextChoices):
        SAME = "same", "The same partners in every round"
        REGROUPED = "regrouped", "Regrouped each round"

    class PaidRounds(models.TextChoices):
        TOTAL = "total", "The total of all rounds"
        RANDOM = "random", "One round, drawn at random"

    title = models.CharField(max_length=200)
    slug = models.SlugField(unique=True, help_text="The study's link is /s/SLUG/.")
    is_open = models.BooleanField(default=True, help_text="Closing it lets those who are playing finish.")
    target_size = models.PositiveIntegerField(help_text="Seating stops at this many people. Dropouts do not count.")
    cap_dollars = dollars("spending cap ($)")
    cap_tokens = models.PositiveBigIntegerField("spending cap (tokens)", null=True, blank=True)

    consent = models.TextField()
    instructions = models.TextField(blank=True, help_text="The game's rules are shown below them.")
    debrief = models.TextField(blank=True)
    # Off for a study that was launched with plain texts, which must go on looking as they did.
    has_markdown = models.BooleanField(default=True, editable=False)
    has_practice = models.BooleanField("offer a practice match", default=False)
    shows_reviews = models.BooleanField(
        "let people open the expert's review", default=False, help_text="Of each of their matches. It coaches them."
    )
    is_class = models.BooleanField(default=False, editable=False, help_text="It asks no consent, and gives no code.")
    records_focus = models.BooleanField(
        "record pasting and leaving the tab", default=False, help_text="As two flags. The consent page says so."
    )
    screen_after = models.PositiveSmallIntegerField(
        "screen out after this many failed checks",
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text="Wrong attention checks, and wrong tries at the comprehension check. If empty, nobody is.",
    )

    rounds = models.PositiveSmallIntegerField(
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_ROUNDS)],
        help_text="The matches that a person plays in each of their conditions.",
    )
    is_within = models.BooleanField(
        "everyone plays every condition", default=False, help_text="In a counterbalanced order."
    )
    partners = models.CharField(max_length=10, choices=Partners, default=Partners.SAME)
    group_tables = models.PositiveSmallIntegerField(
        "regroup among this many tables",
        default=3,
        validators=[MinValueValidator(2), MaxValueValidator(50)],
        help_text="People meet only others of their group, and each group counts as one observation.",
    )

    outcome = models.CharField(
        "main outcome",
        max_length=200,
        blank=True,
        help_text="What the conditions are compared on: a measure, such as score or win, or a question's short name.",
    )
    assignment = models.CharField(
        "draw the condition",
        max_length=10,
        choices=Assignment,
        default=Assignment.ARRIVAL,
        help_text="Waiting for a group makes waits and losses equal between conditions, but needs faster arrivals.",
    )
    wait_seconds = models.PositiveIntegerField(
        "longest wait (s)", default=180, validators=[MinValueValidator(5), MaxValueValidator(3600)]
    )
    filler = models.CharField(
        "after that, fill the table with", max_length=100, blank=True, help_text="With nobody, people are released."
    )
    deals = models.PositiveIntegerField(
        default=10, validators=[MinValueValidator(1)], help_text="Every condition cycles through the same deals."
    )
    seed = models.PositiveBigIntegerField(default=new_seed, help_text="Sets the deals and the order of conditions.")
    only_rotates = models.BooleanField(
        default=False, editable=False, help_text="It began when a deal kept the neighbours and drew no topic."
    )

    id_parameter = models.CharField(
        "another id parameter",
        max_length=40,
        blank=True,
        help_text="Its name in the link, such as workerId. Prolific's, Connect's and SONA's are read anyway.",
        validators=[RegexValidator(r"\A[A-Za-z0-9_.-]+\Z", "Give only its name, with no ?, = or spaces.")],
    )
    completion_code = models.CharField(max_length=40, default=new_code)
    completion_url = _return_url("Where to send those who finish. {id} in it becomes their recruiter id.")
    release_code = models.CharField(max_length=40, default=new_code, help_text="For those who could not be seated.")
    release_url = _return_url("Where to send those who could not be seated.")
    screened_code = models.CharField(max_length=40, default=new_code, help_text="For those who are screened out.")
    screened_url = _return_url("Where to send those who are screened out.")

    currency = models.CharField(
        max_length=3,
        blank=True,
        help_text="Such as USD, GBP or EUR.",
        validators=[RegexValidator(r"\A[A-Za-z]{3}\Z", "Give its three letters, such as USD, GBP or EUR.")],
    )
    paid_rounds = models.CharField("pay for", max_length=10, choices=PaidRounds, default=PaidRounds.TOTAL)
    bonus_win = _amount("For a match that they win.")
    bonus_guess = _amount("For each right guess of human or AI.")
    bonus_rate = _amount("Per point of score above the baseline.")
    bonus_baseline = models.IntegerField(default=0, help_text="In an auction, usually the starting coins.")
    bonus_floor = _amount()
    bonus_cap = _amount()

    # Empty during the pilot, with which the admin starts every study.
    launched_at = models.DateTimeField(null=True, default=timezone.now, editable=False)
    model_settings = models.JSONField(default=dict, editable=False, help_text="As they were at the launch, by name.")
    draws = models.PositiveIntegerField(default=0, editable=False, help_text="Conditions drawn at this stage.")
    declined = models.PositiveIntegerField(default=0, editable=False)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name_plural = "studies"
        permissions = [("pay_study", "Can download recruiter ids and bonuses")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.slug])

    def clean(self) -> None:
        self.currency = self.currency.upper()
        if len({code.casefold() for code in (self.completion_code, self.release_code, self.screened_code)}) < 3:
            raise ValidationError("The codes must differ, so that you can tell who played.")
        is_earned = self.bonus_rate or self.bonus_win or self.bonus_guess
        if (self.bonus_floor or 0) > (self.bonus_cap or 0) or (is_earned and not self.bonus_cap):
            raise ValidationError("A bonus needs a cap, and the floor cannot be above it.")

    @property
    def is_frozen(self) -> bool:
        return self.launched_at is not None

    @property
    def consent_digest(self) -> str:
        """Says which text a consent form showed, since a pilot's can change while the form is open."""
        return hashlib.sha256(f"{self.records_focus} {self.consent}".encode()).hexdigest()[:16]

    @property
    def total_rounds(self) -> int:
        return self.rounds * (max(1, self.conditions.count()) if self.is_within else 1)

    @property
    def has_delegates(self) -> bool:
        return self.conditions.filter(has_delegate=True).exists()

    @property
    def has_launched_people(self) -> bool:
        return self.participants.filter(is_preview=False, is_pilot=False).exists()


class Condition(models.Model):
    class Told(models.TextChoices):
        PEOPLE = "people", "That their rivals are people"
        AIS = "ais", "That their rivals are AIs"

    study = models.ForeignKey(Study, models.CASCADE, related_name="conditions")
    name = models.CharField(max_length=60)
    variant = models.CharField(max_length=60)
    options = models.JSONField(default=dict, blank=True, help_text='Overrides, such as {"max_turns": 6}.')
    people = models.PositiveSmallIntegerField(default=1, validators=[MinValueValidator(1), MaxValueValidator(15)])
    agents = models.JSONField("other seats", default=list, blank=True)
    turn_seconds = models.PositiveIntegerField(
        "seconds per turn", default=120, validators=[MinValueValidator(5), MaxValueValidator(3600)]
    )
    is_blind = models.BooleanField("blind", default=False, help_text="If not, players are told who is an AI.")
    told = models.CharField(
        "tell people", max_length=10, choices=Told, blank=True, help_text="Whatever is true. The debrief says what was."
    )
    instructions = models.TextField(blank=True, help_text="Shown once they have a table in this condition.")
    prompts = models.JSONField(default=list, blank=True, help_text="For the other seats, in their order.")
    has_memory = models.BooleanField(
        "models remember", default=False, help_text="Their earlier rounds in this condition, and their own notes."
    )

    has_adviser = models.BooleanField("adviser", default=False, help_text="Proposes a move when it is asked.")
    has_coach = models.BooleanField("coach", default=False, help_text="Comments on a draft, or on a finished round.")
    has_delegate = models.BooleanField(
        "delegate", default=False, help_text="Plays the seat by their instructions. With several ticked, people choose."
    )
    assistant = models.CharField(max_length=100, blank=True, help_text="A model's name. If empty, the expert bot.")
    assistant_prompt = models.TextField(blank=True, help_text="For a model. {{name}} quotes an earlier answer.")
    most_requests = models.PositiveSmallIntegerField(
        "requests in a match",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(1000)],
        help_text="To an adviser or a coach. 10 if empty.",
    )
    delegate_is_binding = models.BooleanField("people may not take over from their delegate", default=False)
    help_is_secret = models.BooleanField("rivals are not told of the assistant", default=False)
    helps_one = models.BooleanField("only one person at each table has it", default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["study", "name"], name="one_condition_per_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def hides_identities(self) -> bool:
        return self.is_blind or bool(self.told)

    @property
    def kinds_of_help(self) -> tuple[str, ...]:
        offered = (self.has_adviser, self.has_coach, self.has_delegate)
        return tuple(kind for kind, is_offered in zip(Player.Help.values, offered, strict=True) if is_offered)

    def prompt_of(self, place: int) -> str:
        """For one of the other seats."""
        return self.prompts[place] if place < len(self.prompts) else ""


class StudyTable(models.Model):
    """Ties a match to its place in the design."""

    match = models.OneToOneField(Match, models.CASCADE, related_name="study_table")
    study = models.ForeignKey(Study, models.PROTECT, related_name="tables")
    # Empty only for a pilot's table whose condition was then removed.
    condition = models.ForeignKey(Condition, models.SET_NULL, null=True, related_name="tables")
    round = models.PositiveSmallIntegerField(default=1)
    deal = models.PositiveIntegerField()
    rotation = models.PositiveSmallIntegerField()
    ring = models.PositiveSmallIntegerField(default=0, help_text="Which order of neighbours was rotated.")
    group = models.PositiveIntegerField(null=True, help_text="That of its people, in a study with several rounds.")
    told = models.CharField(max_length=10, choices=Condition.Told, blank=True)
    model_settings = models.JSONField(default=dict, help_text="What its models play with, by name.")

    def __str__(self) -> str:
        return f"{self.condition_name}, deal {self.deal}"

    @property
    def condition_name(self) -> str:
        return self.condition.name if self.condition else "(removed)"


class Simulation(models.Model):
    """A study played by bots in a database of its own. Only these results are kept here."""

    study = models.OneToOneField(Study, models.CASCADE, related_name="simulation")
    participants = models.PositiveIntegerField()
    gap_seconds = models.PositiveIntegerField(help_text="The mean time between arrivals.")
    seen_at = models.DateTimeField(null=True, help_text="When the process that runs it last reported.")
    finished_at = models.DateTimeField(null=True)
    report = models.TextField(blank=True, help_text="As HTML.")
    export = models.BinaryField(default=b"")
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.study}, simulated"
