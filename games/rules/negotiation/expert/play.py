"""The move of a bot that has a level."""

from collections.abc import Sequence
from random import Random

from games.rules.cast import Opponent
from games.rules.core import Event
from games.rules.negotiation.expert.offers import candidates
from games.rules.negotiation.expert.swaps import offer_of, swap_of
from games.rules.negotiation.expert.trader import Trader
from games.rules.negotiation.rules import View, shortfall
from games.rules.negotiation.terms import describe


def play(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> str:
    trader, parts = Trader(view, events, opponent.level), []
    if view.offer:
        swap = swap_of(view.offer.give, view.offer.get)
        if not shortfall(view.offer.give, view.holdings) and trader.accepts(swap):
            trader.take(swap)
            parts.append("[Accept]")
        else:
            parts.append("[Deny]")
    if trader.offers_left:
        caution = trader.caution()
        merit, best = max(((trader.merit(swap, caution), swap) for swap in candidates(trader)), default=(0, ()))
        if merit > 0:
            offer = offer_of(best)
            parts.append(f"[Offer: {describe(offer.give)} -> {describe(offer.get)}]")
    return " ".join(parts)
