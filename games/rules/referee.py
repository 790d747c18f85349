"""The rules that all games share: turns, invalid moves, the safe move, and the end."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache, cached_property
from random import Random
from typing import Any, Generic, Self

from games.rules import GAMES, game_of
from games.rules.core import (
    EVERYONE,
    PROMPT_VERSION,
    AnyGame,
    Deal,
    Event,
    InvalidMove,
    Outcome,
    Reading,
    Replies,
    State,
    Wording,
    note,
    with_element,
)
from games.rules.deals import MAX_SEED
from games.rules.options import BadOption, Options, is_whole
from games.rules.reader import structured
from games.rules.reader.replies import Reply, read_reply


class Result(StrEnum):
    """What came of one entry in the log."""

    PLAYED = "played"
    REFUSED = "refused"
    PASSED = "passed"
    FORFEITED = "forfeited"
    TIMED_OUT = "timed_out"
    RESIGNED = "resigned"


INVALID_RESULTS = (Result.REFUSED, Result.PASSED, Result.FORFEITED)


@dataclass(slots=True)
class Position(Generic[State]):
    state: State
    # Per seat: entries in the log, refused ones included. A move names its turn by this number.
    entries: tuple[int, ...]
    moves_played: tuple[int, ...]
    refusals_this_turn: tuple[int, ...]
    # Safe moves of a sealed phase. Announcing one at once would tell what was (not) bid.
    unannounced: tuple[tuple[int, str], ...] = ()
    outcome: Outcome | None = None

    def results(self) -> list[dict[str, Any]]:
        """Each seat's result, once there is an outcome."""
        outcome = self.outcome
        if outcome is None:
            return []
        return [
            {
                "score": score,
                "winner": seat in outcome.winners,
                "invalid_move": outcome.ending == "forfeit" and seat == outcome.offender,
                "turn_count": self.moves_played[seat],
                "reason": outcome.reason,
            }
            for seat, score in enumerate(outcome.scores)
        ]


@dataclass(slots=True)
class Ruling:
    position: Position[Any]
    events: list[Event]
    result: Result
    move: Any = None
    cause: str = ""
    reasoning: str = ""
    # Whether a text marked its move. None if there was no text to read, or it was read by its schema.
    is_marked: bool | None = None


@dataclass(slots=True)
class SeatView:
    """All that a seat (None: a spectator) may know of a position."""

    seat: int | None
    game: Any
    phase: str
    round: int
    waiting: tuple[int, ...]
    turn: int
    outcome: Outcome | None

    @property
    def is_asked(self) -> bool:
        return self.seat in self.waiting


@dataclass(frozen=True)
class Referee:
    game: AnyGame
    options: Options
    prompt_version: int = PROMPT_VERSION
    # Of the seat that it is prompting or reading. See `for_replies`.
    replies: str = Replies.TEXT

    @classmethod
    def of(cls, variant: str, given: Options, *, forgiving: bool = False) -> Self:
        game = game_of(variant)
        if not isinstance(given, Mapping):
            raise ValueError('Options are names with values, such as {"error_allowance": 1}.')
        known = {option.name: option for option in game.options}
        for name in given:
            if name not in known:
                raise BadOption(name, f"is not an option of {game.title}. Choose from: {', '.join(known)}.")
        checked = {name: known[name].checked(value) for name, value in given.items()}
        return cls(game, {**_usual_options(variant, forgiving), **checked, **game.implied_options(checked)})

    @classmethod
    def of_stored(cls, variant: str, options: Options, prompt_version: int) -> Self:
        """A stored match has the options of its day. A later one takes its default, which is the game as it was."""
        return cls(game_of(variant), {**_usual_options(variant, False), **options}, prompt_version)

    def __reduce__(self) -> tuple[Any, ...]:
        """A game is made of functions, so it is pickled by name."""
        return _unpickled, (self.game.slug, self.options, self.prompt_version, self.replies)

    def for_replies(self, replies: str) -> Self:
        """The same rules, as a seat that replies in this way is told and read."""
        return replace(self, replies=replies) if replies == Replies.SCHEMA else self

    @property
    def wording(self) -> Wording[Any]:
        is_by_schema = self.replies == Replies.SCHEMA
        return self.game.move_schema.wording if is_by_schema else self.game.wordings[self.prompt_version]

    @property
    def secret_options(self) -> list[str]:
        """The options that are set, and that players may not see."""
        return [option.name for option in self.game.options if option.secret and self.options[option.name]]

    @cached_property
    def public_options(self) -> Options:
        secret = self.secret_options
        return {
            each.name: each.public(self.options[each.name]) for each in self.game.options if each.name not in secret
        }

    def deal(self, seats: int, seed: int) -> Deal:
        self.game.check_seats(seats)
        check_seed(seed)
        return self.game.make_deal(self.options, seats, Random(seed))

    def start(self, seats: int, deal: Deal) -> Position[Any]:
        self.game.check_seats(seats)
        self.game.check_deal(self.options, seats, deal)
        return self.start_unchecked(seats, deal)

    def start_unchecked(self, seats: int, deal: Deal) -> Position[Any]:
        """For a deal that `deal` has just made."""
        zeros = (0,) * seats
        return Position(self.game.start(self.options, seats, deal), zeros, zeros, zeros)

    def waiting(self, position: Position[Any]) -> tuple[int, ...]:
        return () if position.outcome else self.game.waiting(position.state)

    def view(self, position: Position[Any], seat: int | None) -> SeatView:
        return SeatView(
            seat,
            self.game.view(position.state, seat),
            "over" if position.outcome else position.state.phase,
            self.game.round_of(position.state),
            self.waiting(position),
            0 if seat is None else position.entries[seat],
            position.outcome,
        )

    def play(self, position: Position[Any], seat: int, move: Any) -> Ruling:
        """Apply a typed move, or raise InvalidMove at no cost to the seat."""
        self._check_asked(position, seat)
        return Ruling(*self._apply(position, seat, move), Result.PLAYED, move)

    def play_text(self, position: Position[Any], seat: int, text: str) -> Ruling:
        self._check_asked(position, seat)
        return self.answer(position, seat, self.game.view(position.state, seat), text)

    def answer(self, position: Position[Any], seat: int, game_view: Any, text: str) -> Ruling:
        """`play_text`, for a caller that has just asked this seat, and so has its view in hand."""
        reply = None
        try:
            if self.replies == Replies.SCHEMA:
                reply, reading = structured.read_by_schema(self.game, game_view, text)
            elif "{" in text:
                reply, reading = structured.read_unasked(self.game, game_view, text)
            else:
                reply, reading = read_reply(text), None
            reading = reading or self.game.read_text(game_view, reply.said, bool(reply.is_marked))
            doubt = reply.doubt or reading.doubt or (reply.strays and self._misplaced(game_view, reply, reading))
            if doubt and position.refusals_this_turn[seat] < self.options["error_allowance"]:
                raise InvalidMove(doubt)
            after, events = self._apply(position, seat, reading.move)
        except InvalidMove as invalid:
            ruling = self.refuse(position, seat, invalid.cause)
            return replace(ruling, reasoning=reply.thought, is_marked=reply.is_marked) if reply else ruling
        if reading.remarks or doubt:
            events = [note(seat, remark) for remark in dict.fromkeys((*reading.remarks, doubt)) if remark] + events
        return Ruling(after, events, Result.PLAYED, reading.move, "", reply.thought, reply.is_marked)

    def _misplaced(self, game_view: Any, reply: Reply, reading: Reading[Any]) -> str:
        """A doubt, if the only command stands outside the marked move."""
        if reading.has_command:
            return ""
        try:
            is_command = self.game.read_text(game_view, reply.strays, False).has_command
        except InvalidMove:
            is_command = True
        return "A command outside <move>…</move> was not read. Put it inside, or leave it out." if is_command else ""

    def refuse(self, position: Position[Any], seat: int, cause: str) -> Ruling:
        self._check_asked(position, seat)
        refusals = position.refusals_this_turn[seat]
        retries = self.options["error_allowance"] - refusals
        told = Event("refused", seat, (seat,), {"cause": cause, "retries": retries})
        if retries > 0:
            after = replace(
                position,
                entries=_one_more(position.entries, seat),
                refusals_this_turn=_one_more(position.refusals_this_turn, seat),
            )
            return Ruling(after, [told], Result.REFUSED, cause=cause)
        if self.options["on_invalid"] == "pass":
            ruling = self._play_safe(position, seat, "invalid", Result.PASSED)
        else:
            reason = f"Player {seat} forfeits after an invalid move."
            ruling = self._end_early(position, seat, "forfeit", reason, Result.FORFEITED)
        return replace(ruling, events=[told, *ruling.events], cause=cause)

    def time_out(self, position: Position[Any], seat: int) -> Ruling:
        self._check_asked(position, seat)
        return self._play_safe(position, seat, "clock", Result.TIMED_OUT)

    def resign(self, position: Position[Any], seat: int) -> Ruling:
        if position.outcome:
            raise InvalidMove("The match is over.")
        return self._end_early(position, seat, "resignation", f"Player {seat} resigns.", Result.RESIGNED)

    def _check_asked(self, position: Position[Any], seat: int) -> None:
        if seat not in self.waiting(position):
            raise InvalidMove("The match is over." if position.outcome else "It is not your turn.")

    def _apply(self, position: Position[Any], seat: int, move: Any) -> tuple[Position[Any], list[Event]]:
        state, events = self.game.apply(position.state, seat, move)
        unannounced, outcome = position.unannounced, None
        if unannounced and self._stage(state) != self._stage(position.state):
            seats = range(len(position.entries))
            events += [
                Event("safe_move", late, tuple(other for other in seats if other != late), {"why": why})
                for late, why in sorted(unannounced)
            ]
            unannounced = ()
        if not self.game.waiting(state):
            outcome = self.game.judge(state)
            events.append(Event("end", None, EVERYONE, {"reason": outcome.reason}))
        entries, played = _one_more(position.entries, seat), _one_more(position.moves_played, seat)
        refusals = with_element(position.refusals_this_turn, seat, 0)
        return Position(state, entries, played, refusals, unannounced, outcome), events

    def _stage(self, state: Any) -> tuple[str, int]:
        return state.phase, self.game.round_of(state)

    def _play_safe(self, position: Position[Any], seat: int, why: str, result: Result) -> Ruling:
        sealed = position.state.phase in self.game.sealed_phases
        if sealed:
            position = replace(position, unannounced=(*position.unannounced, (seat, why)))
        move = self.game.safe_move(position.state)
        after, events = self._apply(position, seat, move)
        mark = Event("safe_move", seat, (seat,) if sealed else EVERYONE, {"why": why})
        return Ruling(after, [mark, *events], result, move)

    def _end_early(self, position: Position[Any], seat: int, ending: str, reason: str, result: Result) -> Ruling:
        scores = self.game.judge(position.state).scores
        rewards = with_element((0,) * len(scores), seat, -1)
        outcome = Outcome(scores, rewards, (), reason, ending, seat)
        after = replace(position, entries=_one_more(position.entries, seat), outcome=outcome)
        return Ruling(after, [Event("end", None, EVERYONE, {"reason": reason})], result)


def _unpickled(slug: str, options: Options, prompt_version: int, replies: str) -> Referee:
    return Referee(GAMES[slug], options, prompt_version, replies)


@cache
def _usual_options(variant: str, forgiving: bool) -> Options:
    game = game_of(variant)
    defaults = {
        each.name: each.forgiving if forgiving and each.forgiving is not None else each.default for each in game.options
    }
    return {**defaults, **game.variants[variant]}


def check_seed(seed: int) -> None:
    if not is_whole(seed, -MAX_SEED, MAX_SEED):
        raise BadOption("seed", f"must be a whole number no further from 0 than {MAX_SEED:,}.")


def _one_more(counts: tuple[int, ...], seat: int) -> tuple[int, ...]:
    return with_element(counts, seat, counts[seat] + 1)
