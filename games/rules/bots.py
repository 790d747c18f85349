"""Every bot of a game, by name."""

from collections.abc import Sequence
from random import Random
from typing import Any

from games.rules.cast import Level, Opponent, cast
from games.rules.core import AnyGame, Event
from games.rules.meanings import BotMove


def names(game: AnyGame) -> list[str]:
    return [*game.bots, *(level.value for level in Level if game.engine)]


def move(
    game: AnyGame,
    name: str,
    view: Any,
    events: Sequence[Event],
    *,
    seed: int,
    seat: int,
    turn: int,
    favourites: tuple[int, ...] = (),
) -> BotMove:
    """From the seat's own view and events. The same seed and turn always get the same answer."""
    if game.engine is None or name in game.bots:
        return BotMove(game.bots[name](view, events, Random(f"{seed}/{seat}/{turn}")))
    # A refused move must not change the expert's advice, or the same play would be charged another loss.
    turn -= sum(event.kind == "refused" and event.actor == seat and event.data["retries"] > 0 for event in events)
    opponent = Opponent(Level(name), seat, cast(seed), favourites)
    return game.engine.play(view, events, opponent, Random(f"{seed}/{seat}/{turn}"))


def reply(game: AnyGame, name: str, view: Any, events: Sequence[Event], *, seed: int, seat: int, turn: int) -> str:
    return move(game, name, view, events, seed=seed, seat=seat, turn=turn).text
