"""How the expert bids."""

from random import Random

from games.rules.auction.rules import View
from games.rules.cast import Level

_ERROR = {Level.EXPERT: 0.0, Level.MEDIUM: 0.1, Level.EASY: 0.3}


def choose_bids(view: View, level: Level, rng: Random) -> list[int]:
    """An amount for each item; 0 is no bid."""
    values = [lot.my_value or 0 for lot in view.lots]
    share = 1.0 if view.second_price else 0.2 if view.losers_pay else 0.7
    wanted = [min(value, value * share * (1 + _ERROR[level] * rng.uniform(-1, 1))) for value in values]
    scale = min(1.0, view.capital / max(1.0, sum(wanted)))
    return [int(amount * scale) for amount in wanted]
