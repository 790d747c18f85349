"""Goes through a match from one seat, and has the game's expert review it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from games.rules import bots
from games.rules.cast import Level
from games.rules.core import AnyGame, Decision, Event
from games.rules.reader.replies import read_reply
from games.rules.referee import Position, Ruling
from games.rules.review import Review


@dataclass(frozen=True, slots=True)
class Step:
    """One entry of a log."""

    seat: int
    before: Position[Any]
    ruling: Ruling


def places_of_decisions(steps: Sequence[Step], seat: int) -> list[int]:
    """Where the seat moved, or the safe move was played for it."""
    return [place for place, step in enumerate(steps) if step.seat == seat and step.ruling.move is not None]


def start_of_turn(game: AnyGame, steps: Sequence[Step], place: int) -> int:
    """How many steps had been made when this one's seat was asked. In a sealed phase, others may have moved since."""
    seat = steps[place].seat
    while place and seat in game.waiting(steps[place - 1].before.state):
        if steps[place - 1].seat == seat and steps[place - 1].ruling.move is not None:
            break
        place -= 1
    return place


def review(
    game: AnyGame, steps: Sequence[Step], seat: int, seed: int, rest: Callable[[], None] = lambda: None
) -> Review:
    """For a game that has an engine, and a log of at least one step. `rest` is called before each piece of advice."""
    assert game.engine

    def advise(view: Any, events: Sequence[Event], turn: int) -> Any:
        rest()
        reply = read_reply(bots.reply(game, Level.EXPERT, view, events, seed=seed, seat=seat, turn=turn))
        return game.read_text(view, reply.said, bool(reply.is_marked)).move

    known: list[Event] = []
    decisions, places = [], set(places_of_decisions(steps, seat))
    for place, step in enumerate(steps):
        if place in places:
            view, events = game.view(step.before.state, seat), known.copy()
            advice = partial(advise, view, events, step.before.entries[seat])
            decisions.append(Decision(view, events, step.ruling.move, cache(advice)))
        known += _known_to(step.ruling.events, seat)
    return game.engine.review(decisions, game.view(steps[-1].ruling.position.state, seat))


def _known_to(events: Iterable[Event], seat: int) -> list[Event]:
    return [event for event in events if event.is_known_to(seat)]
