"""What a table draws for itself, such as a topic."""

import secrets
from functools import lru_cache
from random import Random

from games.rules import GAMES
from games.rules.core import AnyGame
from games.rules.deals import MAX_SEED
from games.rules.options import Options
from games.rules.scenarios.option import FIRST_ROLE, SCENARIO, scenario_option

_TRIES = 20
# Enough to come upon every one of a game's few dozen.
_DRAWS = 2000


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


def for_deal(game: AnyGame, given: Options, seed: int, deal: int) -> Options:
    """A tournament's or a study's options, with what it leaves open drawn. None comes again until all have come.

    A scenario draws nothing. Its roles move on by a seat with each deal, so that none always speaks first.
    """
    if given.get(SCENARIO):
        scenario = scenario_option(game).checked(given[SCENARIO])
        return {FIRST_ROLE.name: deal % len(scenario["roles"]), **given}
    drawn = stock(game.slug, seed)
    return {**given, **{name: value for name, value in drawn[deal % len(drawn)].items() if given.get(name) is None}}


@lru_cache(maxsize=64)
def stock(slug: str, seed: int = 0) -> list[Options]:
    """All that a game can draw, in an order that the seed sets."""
    rng = Random(f"{seed}/stock")
    drawn = (GAMES[slug].casual_options(rng) for _ in range(_DRAWS))
    return list({repr(options): options for options in drawn}.values())


def _options_of(game: AnyGame, seed: int) -> Options:
    return game.casual_options(Random(f"{seed}/casual"))
