"""Every bot of a game, by name."""

from collections.abc import Sequence
from random import Random
from typing import Any

from games.rules.cast import Level, Opponent, cast
from games.rules.core import AnyGame, Event


def names(game: AnyGame) -> list[str]:
    return [*game.bots, *(level.value for level in Level if game.engine)]


def reply(game: AnyGame, name: str, view: Any, events: Sequence[Event], *, seed: int, seat: int, turn: int) -> str:
    """From the seat's own view and events. The same seed and turn always get the same answer."""
    rng = Random(f"{seed}/{seat}/{turn}")
    if game.engine and name not in game.bots:
        return game.engine.play(view, events, Opponent(Level(name), seat, cast(seed)), rng)
    return game.bots[name](view, events, rng)
