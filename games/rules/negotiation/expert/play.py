"""The move of a bot that has a level."""

from collections.abc import Sequence
from random import Random

from games.rules.cast import Opponent
from games.rules.core import Event
from games.rules.meanings import BotMove
from games.rules.negotiation.expert.plan import make_plan
from games.rules.negotiation.expert.swaps import offer_of
from games.rules.negotiation.expert.talk.speech import speak
from games.rules.negotiation.rules import View, describe


def play(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> BotMove:
    plan = make_plan(view, events, opponent, rng)
    line = speak(plan, view, events, opponent, rng)
    parts = [line.words]
    if plan.on_offer:
        parts.append("[Accept]" if plan.on_offer.is_yes else "[Deny]")
    if plan.offer:
        offer = offer_of(view.goods, plan.offer)
        parts.append(f"[Offer: {describe(offer.give)} -> {describe(offer.get)}]")
    text = " ".join(filter(None, parts))
    return BotMove(text, (line,) if text and view.talk else ())
