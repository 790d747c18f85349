"""Negotiation's bots. They see one seat's view and answer in text, like any agent."""

from collections.abc import Sequence
from itertools import permutations
from random import Random

from games.rules import data_files
from games.rules.core import Event
from games.rules.data_files import Lines
from games.rules.negotiation.rules import (
    BASE_VALUES,
    Bundle,
    Exchange,
    Offer,
    View,
    describe,
    in_a_sentence,
    shortfall,
    worth,
)

_LINES = data_files.read(__file__, "baseline.toml")
_AGREEMENTS: Lines = _LINES["agreements"]
_REFUSALS: Lines = _LINES["refusals"]
_PITCHES: Lines = _LINES["pitches"]
_MOST_ASKED = 8


def greedy(view: View, events: Sequence[Event], rng: Random) -> str:
    """Takes the rival's values to be the base values, and trades only where it gains more than they would."""
    parts, holdings = [], view.holdings
    if view.offer and _is_good(view, view.offer):
        parts.append(_said(view, rng.choice(_AGREEMENTS), "[Accept]"))
        give, get = view.offer.give, view.offer.get
        holdings = {name: held - give.get(name, 0) + get.get(name, 0) for name, held in holdings.items()}
    elif view.offer:
        parts.append(_said(view, rng.choice(_REFUSALS), "[Deny]"))
    if view.turn == view.max_turns:
        return " ".join([*parts, _LINES["farewell"]] if view.talk else parts)

    tried = [Offer(**event.data) for event in events if event.kind == "offer" and event.actor == view.seat]
    fresh = [offer for offer in _best_offers(view.values, _bases(view), holdings) if offer not in tried]
    if fresh:
        offer = rng.choice(fresh[:3])
        pitch = rng.choice(_PITCHES).format(give=in_a_sentence(min(offer.give)), get=in_a_sentence(min(offer.get)))
        parts.append(_said(view, pitch, _command(offer)))
    return " ".join(parts) or (_LINES["no_offer"] if view.talk else "")


def _bases(view: View) -> Bundle:
    """A scenario has none, so there it takes the rival to value all goods alike."""
    if view.part is None:
        return BASE_VALUES
    return dict.fromkeys(view.goods, max(1, sum(view.values.values()) // len(view.goods)))


def _is_good(view: View, offer: Exchange) -> bool:
    their_gain = worth(offer.give, _bases(view)) - worth(offer.get, _bases(view))
    return not shortfall(offer.give, view.holdings) and (offer.worth or 0) > max(0, their_gain)


def _best_offers(values: Bundle, bases: Bundle, holdings: Bundle) -> list[Offer]:
    """Swaps that are fair at base values and a gain at ours, best first."""
    scored = []
    for mine, theirs in permutations(values, 2):
        for asked in range(1, _MOST_ASKED + 1):
            given = -(-asked * bases[theirs] // bases[mine])
            my_gain = asked * values[theirs] - given * values[mine]
            their_gain = given * bases[mine] - asked * bases[theirs]
            if given <= holdings[mine] and my_gain > their_gain:
                scored.append((my_gain - their_gain, Offer({mine: given}, {theirs: asked})))
    return [offer for _, offer in sorted(scored, key=lambda entry: -entry[0])]


def at_random(view: View, events: Sequence[Event], rng: Random) -> str:
    if view.offer and not shortfall(view.offer.give, view.holdings) and rng.random() < 0.5:
        return _said(view, rng.choice(_AGREEMENTS), "[Accept]")
    parts = [_said(view, rng.choice(_REFUSALS), "[Deny]")] if view.offer else []
    mine, theirs = rng.sample(view.goods, 2)
    if view.holdings[mine]:
        offer = Offer({mine: rng.randint(1, min(5, view.holdings[mine]))}, {theirs: rng.randint(1, 5)})
        pitch = rng.choice(_PITCHES).format(give=in_a_sentence(mine), get=in_a_sentence(theirs))
        parts.append(_said(view, pitch, _command(offer)))
    return " ".join(parts)


def _said(view: View, words: str, command: str) -> str:
    """The words are drawn either way, so that one seed gives the same trades with talk and without."""
    return f"{words} {command}" if view.talk else command


def _command(offer: Offer) -> str:
    return f"[Offer: {describe(offer.give)} -> {describe(offer.get)}]"
