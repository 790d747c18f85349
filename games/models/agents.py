"""Language models, the calls made to them, and the processes that make the calls."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, cast
from urllib.parse import urlsplit

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils import timezone

from accounts.models import User
from games.models.matches import Match, Player
from games.models.prompt_chain import Link, PromptChain, messages_of, text_of

USUAL_ALLOWANCE = 500_000
# The address of a model that is known only from imported matches.
NOWHERE = "http://imported.invalid"
# Ends such a model's name.
IMPORTED = " (imported)"
# Shares of the input price. Every provider that charges for writing to its cache charges this.
_CACHE_WRITE_SHARE = Decimal("1.25")
_ANTHROPIC_CACHE_READ_SHARE = Decimal("0.1")


def validate_base_url(url: str) -> None:
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_web = False
    if not is_web or not url.isprintable() or " " in url:
        raise ValidationError("Give a full address, such as http://localhost:11434/v1.")
    if parts.username or parts.password or parts.fragment or not re.fullmatch(r"(api-version=[\w.-]+)?", parts.query):
        raise ValidationError(
            "Leave passwords, and all parameters but api-version, out of the address. A key belongs in the environment."
        )


def dollars(label: str, help_text: str = "") -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(
        label, max_digits=12, decimal_places=4, null=True, blank=True, help_text=help_text,
        validators=[MinValueValidator(0)],
    )  # fmt: skip


def folded(name: str) -> str:
    """Names that differ only in case or padding are one name."""
    return " ".join(name.split()).casefold()


@dataclass(frozen=True)
class Usage:
    """A call's tokens. Those read from or written to a cache are part of the input, and reasoning is output."""

    input: int = 0
    output: int = 0
    cached: int = 0
    cache_written: int = 0


class LanguageModelQuerySet(models.QuerySet["LanguageModel"]):
    def open_to(self, user: User | AnonymousUser) -> "LanguageModelQuerySet":
        access = [LanguageModel.Access.EVERYONE]
        if user.is_authenticated and not user.is_guest:
            access.append(LanguageModel.Access.MEMBERS)
        if user.is_staff:
            access.append(LanguageModel.Access.STAFF)
        return self.playable().filter(access__in=access)

    def playable(self) -> "LanguageModelQuerySet":
        return self.exclude(base_url=NOWHERE).order_by("name")

    def called(self, name: str) -> "LanguageModel | None":
        """An exact match comes first, since older databases may hold names that differ only in case."""
        alike = [model for model in self if folded(model.name) == folded(name)]
        return min(alike, key=lambda model: model.name != name, default=None)


class LanguageModel(models.Model):
    class Provider(models.TextChoices):
        OPENAI = "openai", "OpenAI-compatible"
        ANTHROPIC = "anthropic"

    class Server(models.TextChoices):
        OPENAI = "openai", "OpenAI"
        ANTHROPIC = "anthropic"
        GEMINI = "gemini"
        AZURE = "azure"
        BEDROCK = "bedrock"
        OPENROUTER = "openrouter", "OpenRouter"
        OLLAMA = "ollama"
        LLAMA_CPP = "llama.cpp", "llama.cpp"
        LM_STUDIO = "lmstudio", "LM Studio"
        VLLM = "vllm", "vLLM"
        OTHER = "other", "Another"

    class Replies(models.TextChoices):
        AUTO = "auto", "Auto: the next test call decides"
        SCHEMA = "schema", "By schema: JSON with typed fields"
        TEXT = "text", "As text, with commands in brackets"

    class Access(models.TextChoices):
        NOBODY = "nobody"
        STAFF = "staff"
        MEMBERS = "members", "Anyone with an account"
        EVERYONE = "everyone", "Everyone, guests too"

    name = models.CharField(
        max_length=100,
        unique=True,
        help_text="What players see.",
        validators=[
            RegexValidator(r"\A\w[\w.:/+ -]{0,79}\Z", "Use up to 80 letters, digits, spaces and . : / + - _"),
        ],
    )
    provider = models.CharField("protocol", max_length=10, choices=Provider, default=Provider.OPENAI)
    server = models.CharField("provider", max_length=10, choices=Server, default=Server.OTHER, blank=True)
    base_url = models.CharField("base URL", max_length=300, validators=[validate_base_url])
    model_id = models.CharField("model ID", max_length=200, help_text="The provider's name for it.")
    key_env = models.CharField(
        "key variable",
        max_length=100,
        blank=True,
        help_text="The environment variable that holds the key, not the key. Empty if the server needs none.",
        validators=[
            RegexValidator(
                r"\A([A-Z][A-Z0-9_]*_API_KEY|AWS_BEARER_TOKEN_BEDROCK)\Z",
                "Give a variable's name, in capitals, ending in _API_KEY; or AWS_BEARER_TOKEN_BEDROCK.",
            )
        ],
    )
    access = models.CharField("who may seat it", max_length=10, choices=Access, default=Access.MEMBERS)
    replies = models.CharField(
        max_length=6,
        choices=Replies,
        default=Replies.AUTO,
        blank=True,
        help_text="How it gives its moves. A change does not reach matches, tournaments or studies that have begun.",
    )
    reads_talk = models.BooleanField(
        "the site's reader",
        default=False,
        help_text="Players can have it read a match that they have played, under its caps. Only one model can be.",
    )
    voices_bots = models.BooleanField(
        "the voice of Play now",
        default=False,
        help_text="It listens and speaks for the bots of Play now, for those who may seat it. Only one model can be.",
    )
    local_source = models.TextField(blank=True, editable=False, help_text="What `run --model` starts it from.")

    system_prompt = models.TextField(blank=True, help_text="A persona or instructions. The rules are sent anyway.")
    temperature = models.FloatField(null=True, blank=True, validators=[MinValueValidator(0), MaxValueValidator(2)])
    top_p = models.FloatField(null=True, blank=True, validators=[MinValueValidator(0), MaxValueValidator(1)])
    reasoning_effort = models.CharField(max_length=20, blank=True, help_text="Such as low, medium or high.")
    thinking_budget = models.PositiveIntegerField(
        null=True, blank=True, validators=[MinValueValidator(1024)], help_text="Anthropic's manual thinking, in tokens."
    )
    token_limit = models.PositiveIntegerField(
        default=4096, validators=[MinValueValidator(1)], help_text="For one reply, reasoning included."
    )
    context_tokens = models.PositiveIntegerField(
        "context size",
        null=True,
        blank=True,
        validators=[MinValueValidator(1024)],
        help_text="Tokens of prompt and reply that its server holds. Needed if it cuts long prompts, as Ollama does.",
    )
    timeout_seconds = models.PositiveIntegerField("time-out (s)", default=120, validators=[MinValueValidator(1)])
    concurrency = models.PositiveIntegerField(
        default=8, validators=[MinValueValidator(1)], help_text="Calls at once, across all processes."
    )

    input_price = dollars("input price", "Dollars per million tokens.")
    output_price = dollars("output price", "Dollars per million tokens.")
    cached_price = dollars("cached input price", "If empty: a tenth of the input price at Anthropic, else all of it.")
    cache_write_price = dollars("cache write price", "If empty: 1.25 times the input price.")
    match_cap_dollars = dollars("cap per match ($)")
    daily_cap_dollars = dollars("cap per day ($)")
    match_cap_tokens = models.PositiveBigIntegerField("cap per match (tokens)", null=True, blank=True)
    daily_cap_tokens = models.PositiveBigIntegerField("cap per day (tokens)", null=True, blank=True)
    allowance_tokens = models.PositiveBigIntegerField(
        "daily allowance per account (tokens)",
        null=True,
        blank=True,
        default=USUAL_ALLOWANCE,
        help_text="For the tables that one account hosts. Not for staff or studies. Empty for no limit.",
    )
    extra_output_tokens = models.PositiveIntegerField(
        "reasoning beyond the token limit",
        null=True,
        blank=True,
        help_text="The most that one call has used. It rises by itself, and twice as much is reserved for each call.",
    )

    problem = models.TextField(blank=True, editable=False, help_text="A fault that staff need to mend.")
    problem_outcome = models.CharField(max_length=12, blank=True, editable=False)
    cut_to_tokens = models.PositiveIntegerField(
        null=True, editable=False, help_text="What its server left of a prompt."
    )
    turns_lost = models.PositiveIntegerField(default=0, editable=False, help_text="To faults, since its last answer.")
    is_down = models.BooleanField(default=False, editable=False, help_text="Its fault is a lasting one.")

    objects = LanguageModelQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        for duty in {"reads_talk", "voices_bots"}.intersection(kwargs.get("update_fields") or vars(self)):
            if getattr(self, duty):
                LanguageModel.objects.filter(**{duty: True}).exclude(pk=self.pk).update(**{duty: False})

    def clean(self) -> None:
        self._check_new_name()
        if not self.has_prices and (self.cached_price is not None or self.cache_write_price is not None):
            raise ValidationError("A price for the cache needs the input and output prices too.")
        if (self.input_price is None) != (self.output_price is None):
            raise ValidationError("Give both prices, or neither.")
        if not self.has_prices and (self.match_cap_dollars is not None or self.daily_cap_dollars is not None):
            raise ValidationError("A cap in dollars needs prices. Without them, cap the tokens.")
        if self.thinking_budget and self.provider != self.Provider.ANTHROPIC:
            raise ValidationError("A thinking budget is for Anthropic. Set the reasoning effort instead.")
        if self.thinking_budget and self.token_limit and self.thinking_budget >= self.token_limit:
            raise ValidationError("The thinking budget must be below the token limit.")

    def _check_new_name(self) -> None:
        """A name that an earlier release allowed can stay."""
        if LanguageModel.objects.filter(pk=self.pk or 0, name=self.name).exists():
            return
        self.name = " ".join(self.name.split())
        if folded(self.name) in ("me", "invite") or folded(self.name).startswith("bot:"):
            raise ValidationError({"name": "That name has another meaning at a table."})
        if twin := LanguageModel.objects.exclude(pk=self.pk or 0).called(self.name):
            raise ValidationError({"name": f"A model named “{twin}” already exists. Case and spaces do not count."})

    @property
    def is_local(self) -> bool:
        """Its server is free, may be slow, and turns a schema into a grammar, which costs it no cache."""
        return self.server in (self.Server.OLLAMA, self.Server.LLAMA_CPP, self.Server.LM_STUDIO, self.Server.VLLM)

    @property
    def why_unplayable(self) -> str:
        """Empty unless it was imported."""
        cause = f"“{self}” is only a name from imported matches, with no server. Add the model to play it."
        return cause if self.base_url == NOWHERE else ""

    @property
    def reply_mode(self) -> str:
        """`auto` plays as text until a test call has settled it."""
        return str(self.Replies.SCHEMA if self.replies == self.Replies.SCHEMA else self.Replies.TEXT)

    @property
    def has_prices(self) -> bool:
        return self.input_price is not None and self.output_price is not None

    def most_output(self, token_limit: int) -> int:
        """What is reserved for one reply."""
        return token_limit + 2 * (self.extra_output_tokens or 0)

    def cost_of(self, usage: Usage) -> Decimal | None:
        if self.input_price is None or self.output_price is None:
            return None
        read, written = self.cached_price, self.cache_write_price
        if read is None:
            read = self.input_price * (_ANTHROPIC_CACHE_READ_SHARE if self.provider == self.Provider.ANTHROPIC else 1)
        if written is None:
            written = self.input_price * _CACHE_WRITE_SHARE
        plain = max(0, usage.input - usage.cached - usage.cache_written)
        of_input = plain * self.input_price + usage.cached * read + usage.cache_written * written
        return (of_input + usage.output * self.output_price) / 1_000_000


class Worker(models.Model):
    """A process that plays turns. When it stops reporting, its row goes, and its claims with it."""

    runs_clock = models.BooleanField(default=True, help_text="Only web processes do: without one, nobody can move.")
    seen_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Worker {self.pk}"


class Outage(models.Model):
    """A recent time in which no web process ran."""

    began_at = models.DateTimeField()
    ended_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Outage until {self.ended_at}"


class ModelCall(models.Model):
    """One request to a provider. Until it is answered, its tokens and cost are those reserved for it."""

    class Outcome(models.TextChoices):
        PENDING = "pending"
        OK = "ok", "OK"
        RATE_LIMITED = "rate_limited", "Rate limited"
        SERVER_ERROR = "server_error", "Server error"
        BUSY = "busy", "Server busy or loading"
        UNREACHABLE = "unreachable"
        TIMED_OUT = "timed_out", "No reply in time"
        BAD_KEY = "bad_key", "Bad key"
        NO_CREDIT = "no_credit", "Out of credit or quota"
        BAD_REQUEST = "bad_request", "Request refused"
        OVERFLOW = "overflow", "Context overflow"
        PROMPT_CUT = "prompt_cut", "Prompt cut by the server"
        EMPTY = "empty", "No content"
        REFUSAL = "refusal"
        CUT = "cut", "Cut by the token limit"
        CAPPED = "capped", "Spending cap reached"
        NO_ALLOWANCE = "no_allowance", "The host's allowance is spent"
        LOST = "lost", "Interrupted"

    model = models.ForeignKey(LanguageModel, models.PROTECT, related_name="calls", db_index=False)
    match = models.ForeignKey(Match, models.CASCADE, null=True, blank=True, related_name="calls")
    player = models.ForeignKey(Player, models.CASCADE, null=True, blank=True, related_name="calls")
    turn = models.PositiveIntegerField(null=True, blank=True)
    read_for = models.ForeignKey(
        "games.Benchmark", models.SET_NULL, null=True, blank=True, related_name="+", help_text="Whose cap it is under."
    )
    worker = models.ForeignKey(Worker, models.SET_NULL, null=True, blank=True, related_name="calls")
    stored_request = models.JSONField(help_text="The body that was sent; without its prompt, if that is in the link.")
    prompt_link = models.JSONField(null=True, blank=True)
    raw_reply = models.TextField(blank=True)
    text = models.TextField(blank=True)
    reasoning = models.TextField(blank=True)
    outcome = models.CharField(max_length=12, choices=Outcome, default=Outcome.PENDING)
    error = models.TextField(blank=True)
    input_tokens = models.PositiveIntegerField(default=0)
    output_tokens = models.PositiveIntegerField(default=0)
    cached_tokens = models.PositiveIntegerField(default=0, help_text="Of the input: read from the provider's cache.")
    cache_write_tokens = models.PositiveIntegerField(default=0, help_text="Of the input: written to that cache.")
    usage_is_estimated = models.BooleanField(default=False, help_text="An upper bound: the provider gave no count.")
    cost = models.DecimalField(max_digits=18, decimal_places=10, null=True, blank=True)
    latency_ms = models.PositiveIntegerField(null=True, blank=True)
    # What the prompt lacked, to fit the context. Empty for a call from before this was recorded.
    entries_left_out = models.PositiveIntegerField(null=True, blank=True, help_text="The oldest of the match's log.")
    matches_left_out = models.PositiveIntegerField(null=True, blank=True, help_text="The oldest that it remembers.")
    notes_left_out = models.PositiveIntegerField(null=True, blank=True, help_text="Characters from its notes' end.")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(fields=["model", "created_at"]),
            models.Index(fields=["model"], condition=models.Q(outcome="pending"), name="pending_calls"),
        ]

    def __str__(self) -> str:
        return f"Call {self.pk}"

    @property
    def fault(self) -> str:
        return f"{self.get_outcome_display()}: {self.error}" if self.error else self.get_outcome_display()

    @property
    def left_out(self) -> str:
        """What its prompt lacked, in words. Empty if it was whole."""
        counts = {
            "log entries": self.entries_left_out,
            "earlier matches": self.matches_left_out,
            "characters of notes": self.notes_left_out,
        }
        return ", ".join(f"{what}: {count:,}" for what, count in counts.items() if count)

    @property
    def request(self) -> dict[str, Any]:
        """The exact body that was sent."""
        if self.prompt_link is None:
            return dict(self.stored_request)
        earlier = ModelCall.objects.filter(match=self.match_id, player=self.player_id, pk__lt=self.pk)
        links = earlier.values_list("pk", "prompt_link") if self.prompt_link["shared"] else ()
        return prompt_chain(links).restored(self.stored_request, self.prompt_link)

    @request.setter
    def request(self, body: dict[str, Any]) -> None:
        self.stored_request, self.prompt_link = body, None

    @property
    def prompt_texts(self) -> list[str]:
        """Each message of the request as one string. For a cache, it may have been sent in parts."""
        return [text_of(message) for message in messages_of(self.request)]


def prompt_chain(links: Iterable[tuple[int, Link | None]]) -> PromptChain:
    stored = ModelCall.objects.values_list("prompt_link", flat=True)
    return PromptChain(links, lambda call_id: cast(Link, stored.get(pk=call_id)))


class Tally(models.Model):
    """The sum of the calls that one cap counts, kept as they are booked, so that a check takes constant time."""

    key = models.CharField(max_length=60, primary_key=True)
    # In units of a call's last decimal place: SQLite would add decimals as floats.
    cost_units = models.BigIntegerField()
    tokens = models.BigIntegerField()

    def __str__(self) -> str:
        return self.key
