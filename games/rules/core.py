"""What every game is made of."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from math import inf
from random import Random
from typing import Any, Generic, Protocol, TypeVar

from games.rules.cast import Opponent
from games.rules.meanings import BotMove, Finding, Kind, Meaning, Said, Setting
from games.rules.options import Option, Options
from games.rules.review import Review
from games.rules.schemas import Schema

Deal = dict[str, Any]
Fields = Mapping[str, str]
JsonObject = dict[str, Any]


class Replies(StrEnum):
    """How a model is asked to give its move."""

    TEXT = "text"
    SCHEMA = "schema"


class InvalidMove(Exception):
    """A move that changes nothing. Only its author may read the cause."""

    def __init__(self, cause: str, field: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.field = field


# Values made on every move are not frozen, which would triple their cost. The contract tests see that none is changed.
@dataclass(slots=True)
class Event:
    """Something that happened. `audience` lists the seats that may know; None is everyone."""

    kind: str
    actor: int | None
    audience: tuple[int, ...] | None
    data: dict[str, Any] = field(default_factory=dict)

    def is_known_to(self, seat: int | None) -> bool:
        return self.audience is None or seat in self.audience


EVERYONE = None
PROMPT_VERSION = 2
# The referee's kinds of event. A "message" is a game's, but always has "text" and "to", and becomes a Message.
# Any other kind means something only to its own game.
SHARED_EVENTS = frozenset({"note", "refused", "safe_move", "end"})


def note(seat: int, text: str) -> Event:
    return Event("note", seat, (seat,), {"text": text})


@dataclass(frozen=True, slots=True)
class Outcome:
    scores: tuple[int, ...]
    rewards: tuple[int, ...]
    winners: tuple[int, ...]
    reason: str
    ending: str = "completed"
    offender: int | None = None


@dataclass(frozen=True, slots=True)
class Measure:
    label: str
    # A share from 0 to 1.
    is_rate: bool = False
    # Also worth comparing by seat number.
    by_seat: bool = False
    # It has one value for the whole match.
    is_of_match: bool = False
    # What it cannot pass, if it is not a rate. Its intervals stay within these.
    low: float = -inf
    high: float = inf

    @property
    def bounds(self) -> tuple[float, float]:
        return (0, 1) if self.is_rate else (self.low, self.high)


# Values by measure, for the match (None) and for each seat. A measure that is undefined is None.
Measured = dict[int | None, dict[str, float | None]]


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


class Phased(Protocol):
    @property
    def phase(self) -> str: ...


State = TypeVar("State", bound=Phased)
Move = TypeVar("Move")
View = TypeVar("View")


@dataclass(slots=True)
class Reading(Generic[Move]):
    """What a game makes of an agent's text."""

    move: Move
    has_command: bool = False
    # For its author.
    remarks: Sequence[str] = ()
    # Why the text seems to hold more than was read. It is sent back with this, while retries last.
    doubt: str = ""


@dataclass(frozen=True)
class Wording(Generic[View]):
    """What one version of the prompt tells a text player."""

    briefing: Callable[[View], str]
    # One line: what is asked now.
    request: Callable[[View], str]


@dataclass(frozen=True)
class MoveSchema(Generic[Move, View]):
    """A game's move as a JSON object. The private field for thinking is the same in every game, and is not here."""

    # For every turn of every match, in the form that all providers accept.
    fields: dict[str, Schema]
    # The fields of this turn's legal moves. Where one field's bounds depend on another, there are several sets.
    # On a last try after refusals, it may leave out legal moves in order to allow no other.
    legal: Callable[[View, bool], list[dict[str, Schema]]]
    # Whether an object that nobody asked for holds its move as values, and not as commands in words.
    is_typed: Callable[[JsonObject], bool]
    read: Callable[[View, JsonObject], Reading[Move]]
    wording: Wording[View]
    # Those of `fields` that one table has in another form, from any of its views.
    of_table: Callable[[View], dict[str, Schema]] = lambda view: {}


@dataclass(frozen=True)
class Length:
    """How long a match of models usually is, for forecasts of its cost."""

    turns_per_seat: float
    # What one turn adds to another seat's text.
    characters_per_turn: int


@dataclass(frozen=True)
class Decision(Generic[View, Move]):
    """One of a seat's turns, with all that it knew then."""

    view: View
    events: Sequence[Event]
    move: Move
    # The move that `bot:expert` would have made. It is worked out when asked for.
    advice: Callable[[], Move]


@dataclass(frozen=True, kw_only=True)
class Engine(Generic[Move, View]):
    """A game's expert. It plays at every level, and reviews others' play."""

    play: Callable[[View, Sequence[Event], Opponent, Random], BotMove]
    # From a seat's decisions and its last view, so it can tell the seat nothing that it may not know.
    review: Callable[[Sequence[Decision[View, Move]], View], Review]
    # A deal in which these seats have new secrets, drawn without a look at their old ones. The events, which are
    # the others' knowledge, must still be possible with it.
    redeal: Callable[[Options, Deal, Collection[int], Sequence[Event], Random], Deal]
    # A few sentences to a seat on a move that it could make now, from what it knows.
    appraise: Callable[[View, Sequence[Event], Move], str]
    # Whether its review can say what a choice was worth.
    counts_loss: bool = True


@dataclass(frozen=True, slots=True)
class Deed:
    """One entry of a log."""

    seat: int
    events: Sequence[Event]
    # Who chose it. A promise is judged only by a deed of the one who made it. Empty for a safe move.
    author: str


@dataclass(frozen=True)
class Judging(Generic[View]):
    """A choice among the players that takes a judge of talk, and that a bot leaves to its model if it has one."""

    # Empty unless that choice is asked for now.
    candidates: Callable[[View], Sequence[int]]
    question: Callable[[View], str]
    # What the results say of a bot's choice, with a model and without.
    by_model: str
    by_rule: str


@dataclass(frozen=True, kw_only=True)
class Talk(Generic[State, Move, View]):
    """What can be said in a game, and how it is checked."""

    kinds: Mapping[str, Kind]
    setting: Callable[[View], Setting]
    # The game in a sentence or two, worked examples for a reader, and the cases on which readers are scored.
    guide: Callable[[], Mapping[str, Any]]
    # From the first state, the log, and its messages.
    check: Callable[[State, Sequence[Deed], Sequence[Said]], Iterable[Finding]]
    # A message that a model has read, in words that the engine cannot mishear.
    plainly: Callable[[Setting, str, Sequence[Meaning]], str]
    # The same move, with these words for its messages.
    reworded: Callable[[Move, Sequence[str]], Move]
    # The most characters that a seat can say now.
    room: Callable[[View], float] = lambda view: inf
    # What one of the simple bots means by a line.
    of_stock_line: Callable[[View, str], tuple[Meaning, ...]] = lambda view, words: ()
    judging: Judging[View] | None = None
    # The promises in a message that plain English patterns find, for a room that has no model.
    overheard: Callable[[Setting, str], Iterable[Meaning]] = lambda setting, words: ()


@dataclass(frozen=True, kw_only=True)
class Game(Generic[State, Move, View]):
    """One game's rules. Only `view` stands between a state and a seat."""

    slug: str
    title: str
    tagline: str
    seats: range
    usual_seats: int
    options: tuple[Option, ...]
    variants: Mapping[str, Options]
    # What people call each variant.
    variant_names: Mapping[str, str] = field(default_factory=dict)
    # Options for a table that is made in one click.
    casual_options: Callable[[Random], Options] = lambda rng: {}
    sealed_phases: frozenset[str] = frozenset()
    has_whispers: bool = False
    leaving_resigns: bool = False
    state_type: type[State]
    move_type: type[Move]
    # The fields of a move, at any depth, that hold a player's own words. A withdrawal blacks them out.
    word_fields: tuple[str, ...] = ("text",)
    # Tells apart the times that a phase comes round. Each gets a new form and, if sealed, its own disclosure.
    round_of: Callable[[State], int] = lambda state: 0

    # Options that follow from the ones given.
    implied_options: Callable[[Options], Options] = lambda given: {}
    make_deal: Callable[[Options, int, Random], Deal]
    # Raises ValueError for a deal that does not fit.
    check_deal: Callable[[Options, int, Deal], None]
    start: Callable[[Options, int, Deal], State]
    # Whether what the rules say of the usual numbers is true of this state's deal.
    is_usual: Callable[[State], bool] = lambda state: True
    # The deal as private events, for storage.
    dealt: Callable[[State], list[Event]]
    # The seats that are asked for a move; none when play is over.
    waiting: Callable[[State], tuple[int, ...]]
    apply: Callable[[State, int, Move], tuple[State, list[Event]]]
    safe_move: Callable[[State], Move]
    judge: Callable[[State], Outcome]
    view: Callable[[State, int | None], View]

    # From what was said, and whether it was marked as the move.
    read_text: Callable[[View, str, bool], Reading[Move]]
    read_form: Callable[[View, Fields], Move]
    # A move as the fields of its form, which is how an assistant proposes one.
    as_form: Callable[[View, Move], Fields] | None = None
    # The other way: a move in commands, and as the fields of JSON, for words that commands would not carry.
    write: Callable[[View, Move], tuple[str, JsonObject]] | None = None
    move_schema: MoveSchema[Move, View]
    # By the prompt's version. A match keeps the one that it began with.
    wordings: Mapping[int, Wording[View]]
    narrate: Callable[[Event], str]
    usual_length: Callable[[Options, int], Length]
    bots: Mapping[str, Callable[[View, Sequence[Event], Random], str]]
    engine: Engine[Move, View] | None = None
    talk: Talk[State, Move, View] | None = None

    measures: Mapping[str, Measure]
    # From the first state, the last, and every event.
    measure: Callable[[State, State, Sequence[Event]], Measured]
    # The module that says what its events become as rows and tables. It needs Django, so it is only named here.
    records: str

    def check_seats(self, count: int) -> None:
        if isinstance(count, bool) or not isinstance(count, int) or count not in self.seats:
            raise ValueError(f"{self.title} takes {self.seat_range} players, not {count!r}.")

    @property
    def seat_range(self) -> str:
        low, high = self.seats[0], self.seats[-1]
        return str(low) if low == high else f"{low} to {high}"


AnyGame = Game[Any, Any, Any]

Element = TypeVar("Element")


def with_element(values: tuple[Element, ...], index: int, value: Element) -> tuple[Element, ...]:
    changed = list(values)
    changed[index] = value
    return tuple(changed)


def leaders(scores: Sequence[int]) -> tuple[int, ...]:
    best = max(scores)
    return tuple(seat for seat, score in enumerate(scores) if score == best)


def plus_or_minus_one(winners: Sequence[int], seats: int) -> tuple[int, ...]:
    return tuple(1 if seat in winners else -1 for seat in range(seats))
