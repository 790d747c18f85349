"""The games as a pure library: no Django, no I/O."""

from games.rules import auction, conclave, negotiation
from games.rules.core import AnyGame

GAMES: dict[str, AnyGame] = {
    game.slug: game
    for game in (
        auction.GAME,
        conclave.GAME,
        negotiation.GAME,
    )
}

VARIANTS: dict[str, AnyGame] = {variant: game for game in GAMES.values() for variant in game.variants}


def game_of(variant: str) -> AnyGame:
    if variant not in VARIANTS:
        raise ValueError(f"Unknown variant {variant!r}. Choose from: {', '.join(VARIANTS)}.")
    return VARIANTS[variant]
