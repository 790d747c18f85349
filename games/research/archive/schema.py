"""One line of a JSON Lines export, format version 1. Every later release must still read it.

A field that older exports lack has a default.
"""

from decimal import Decimal
from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import AwareDatetime, Field, TypeAdapter
from typing_extensions import TypedDict

from games.models import Advice, Match, ModelCall, Move, Player
from games.rules.core import PROMPT_VERSION
from games.rules.referee import Result

FORMAT, VERSION = "parley-match", 1

Count = Annotated[int, Field(ge=0, lt=2**31)]
Name = Annotated[str, Field(max_length=80)]


class GuessRecord(TypedDict):
    seat: Count
    about: Count
    says_human: bool
    confidence: Annotated[int, Field(ge=50, le=100)]
    is_late: Annotated[bool, Field(default=False)]


class EarlierSeat(TypedDict):
    match: UUID
    seat: Annotated[int, Field(ge=0, lt=2**15)]


class PlayerRecord(TypedDict):
    seat: Count
    kind: Literal["person", "bot", "model", "agent"]
    name: Annotated[str, Field(max_length=200)]
    is_filler: bool
    has_stand_in: bool
    score: int | None
    reward: int | None
    is_winner: bool
    # Empty for a seat that holds no model. An older export's models replied as text.
    replies: Annotated[Literal["", "text", "schema"], Field(default="")]
    # For a seat with a prompt or a memory, whose own name may be another.
    model_name: Annotated[Name | None, Field(default=None)]
    prompt: Annotated[str, Field(default="")]
    has_memory: Annotated[bool, Field(default=False)]
    remembers: Annotated[EarlierSeat | None, Field(default=None)]
    help: Annotated[Player.Help | Literal[""], Field(default="")]


class MoveRecord(TypedDict):
    number: Count
    seat: Count
    turn: Count
    author: Move.Author
    result: Result
    action: Any
    events: list[dict[str, Any]]
    raw_text: str
    reasoning: str
    is_marked: Annotated[bool | None, Field(default=None)]
    cause: str
    fault: Annotated[str, Field(max_length=12)]
    asked_at: AwareDatetime
    created_at: AwareDatetime
    is_inherited: bool
    # What the seat's notes became with this move.
    notes: Annotated[str | None, Field(default=None)]
    # What a bot meant by its messages: a `games.play.readings.Meant`.
    meant: Annotated[dict[str, Any] | None, Field(default=None)]


class CallRecord(TypedDict):
    model_name: Name
    seat: Count | None
    turn: Count | None
    request: dict[str, Any]
    raw_reply: str
    text: str
    reasoning: str
    outcome: ModelCall.Outcome
    error: str
    input_tokens: Count
    output_tokens: Count
    cached_tokens: Annotated[Count, Field(default=0)]
    cache_write_tokens: Annotated[Count, Field(default=0)]
    usage_is_estimated: bool
    cost: Annotated[Decimal, Field(ge=0, lt=10**8)] | None
    latency_ms: Count | None
    entries_left_out: Annotated[Count | None, Field(default=None)]
    matches_left_out: Annotated[Count | None, Field(default=None)]
    notes_left_out: Annotated[Count | None, Field(default=None)]
    created_at: AwareDatetime


class LabelRecord(TypedDict):
    # The message's place among the match's messages, from 0.
    message: Count
    codebook: Annotated[str, Field(max_length=100)]
    coder: Annotated[str, Field(max_length=100)]
    labelled_by: Literal["person", "model-labelled"]
    codes: list[str]
    note: str
    # Its coder has not said which codes apply, so empty codes rule none out.
    is_note_only: Annotated[bool, Field(default=False)]
    was_blind: bool


class ReadingRecord(TypedDict):
    message: Count
    reader: Annotated[str, Field(max_length=100)]
    labelled_by: Literal["person", "model-labelled"]
    # Each has its `kind` and `terms`, and the `start` and `end` of its words in the message, without commands.
    meanings: list[dict[str, Any]]


class HelpRecord(TypedDict):
    """A `games.play.help_terms.HelpTerms`."""

    kinds: Annotated[list[Player.Help], Field(min_length=1)]
    assistant: Annotated[str, Field(max_length=100)]
    prompt: str
    most_requests: Count
    is_binding: bool
    is_secret: bool
    seat: Count | None


class AdviceRecord(TypedDict):
    seat: Count
    kind: Player.Help
    turn: Count | None
    fields: dict[str, str]
    text: str
    fault: Annotated[str, Field(max_length=200)]
    uptake: Advice.Uptake | Literal[""]
    asked_at: AwareDatetime
    answered_at: AwareDatetime


class InstructionsRecord(TypedDict):
    seat: Count
    turn: Count
    text: str
    created_at: AwareDatetime


class AnswerRecord(TypedDict):
    question: str
    answer: str


class ParticipantRecord(TypedDict):
    seat: Count
    step: str
    check_attempts: Count
    answers: list[AnswerRecord]


class StudyRecord(TypedDict):
    study: str
    condition: str
    deal: Count
    rotation: Count
    round: Annotated[Count, Field(default=1)]
    group: Annotated[Count | None, Field(default=None)]
    told: Annotated[str, Field(default="")]
    flags: list[str]
    participants: list[ParticipantRecord]
    # The settings that its models played with, by name.
    models: Annotated[dict[str, dict[str, Any]], Field(default_factory=dict)]


class AgentRecord(TypedDict):
    # The same wherever an agent plays under one name with the same settings.
    key: Name
    settings: dict[str, Any]


class BenchmarkRecord(TypedDict):
    suite: str
    deal: Count
    # By seat.
    agents: list[AgentRecord]
    # At a meeting: the keys of all who were meeting each other.
    circle: list[Name]


class Context(TypedDict, total=False):
    """What the match belongs to."""

    tournament: dict[str, int]
    fork: dict[str, int | str]
    study: StudyRecord
    benchmark: BenchmarkRecord


class Record(TypedDict):
    format: str
    version: int
    uid: UUID
    variant: str
    options: dict[str, Any]
    seed: int
    seed_was_chosen: bool
    deal: dict[str, Any]
    turn_seconds: Count | None
    prompt_version: Annotated[int, Field(default=1, ge=1, le=PROMPT_VERSION)]
    purpose: Match.Purpose
    is_spoilt: Annotated[bool, Field(default=False)]
    is_replaced: Annotated[bool, Field(default=False)]
    is_public: bool
    is_blind: bool
    reveal_afterwards: bool
    status: Match.Status
    ending: Match.Ending | Literal[""]
    result: str
    created_at: AwareDatetime
    started_at: AwareDatetime
    finished_at: AwareDatetime | None
    help: Annotated[HelpRecord | None, Field(default=None)]
    context: Context
    players: list[PlayerRecord]
    moves: list[MoveRecord]
    guesses: list[GuessRecord]
    advice: Annotated[list[AdviceRecord], Field(default_factory=list)]
    instructions: Annotated[list[InstructionsRecord], Field(default_factory=list)]
    calls: list[CallRecord]
    # Each code's definition, by codebook.
    codebooks: dict[str, dict[Annotated[str, Field(max_length=60)], str]]
    labels: list[LabelRecord]
    # The oldest first.
    readings: Annotated[list[ReadingRecord], Field(default_factory=list)]
    # The rows of claims.csv. An import works them out again.
    claims: Annotated[list[dict[str, Any]], Field(default_factory=list)]
    # By seat, or "match", and then by name. An import works them out again.
    measures: Annotated[dict[str, dict[str, float]], Field(default_factory=dict)]


PREPARATION_FIELDS = ("model_name", "prompt", "has_memory", "remembers")
RECORD = TypeAdapter(Record)
_FROM_ELSEWHERE = (
    "format",
    "version",
    "context",
    "players",
    "moves",
    "guesses",
    "advice",
    "instructions",
    "calls",
    "codebooks",
    "labels",
    "readings",
    "claims",
    "measures",
)
MATCH_FIELDS = tuple(name for name in Record.__annotations__ if name not in _FROM_ELSEWHERE)


def own_fields(shape: Any, *without: str) -> list[str]:
    """The keys of a record that are fields of its model, under the same names."""
    return [name for name in shape.__annotations__ if name not in without]
