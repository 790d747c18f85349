"""The games as a pure library: no Django, and no I/O but for reading their own data files."""

from games.rules import auction, conclave, negotiation
from games.rules.core import AnyGame

GAMES: dict[str, AnyGame] = {}
VARIANTS: dict[str, AnyGame] = {}


def register(game: AnyGame) -> None:
    GAMES[game.slug] = game
    VARIANTS.update(dict.fromkeys(game.variants, game))


for _package in (auction, conclave, negotiation):
    register(_package.GAME)


def game_of(variant: str) -> AnyGame:
    if variant not in VARIANTS:
        raise ValueError(f"Unknown variant {variant!r}. Choose from: {', '.join(VARIANTS)}.")
    return VARIANTS[variant]
