"""What a table that is made in one click draws for itself, such as a topic."""

import secrets
from random import Random

from games.rules.core import AnyGame
from games.rules.deals import MAX_SEED
from games.rules.options import Options

_TRIES = 20


def draw(game: AnyGame, unlike: Options | None = None) -> tuple[int, Options]:
    """A seed and the options that follow from it, which is how a rematch knows that nobody chose them."""
    for _ in range(_TRIES):
        seed = secrets.randbelow(MAX_SEED)
        if (options := _options_of(game, seed)) != unlike:
            break
    return seed, options


def drawn_among(options: Options, game: AnyGame, seed: int) -> Options:
    """Those of a match's options that it drew for itself."""
    drawn = _options_of(game, seed)
    return drawn if all(options.get(name) == value for name, value in drawn.items()) else {}


def _options_of(game: AnyGame, seed: int) -> Options:
    return game.casual_options(Random(f"{seed}/casual"))
