"""Decides a turn's verdict and offer, heeding what the rival has said where that costs little."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from random import Random

from games.rules.cast import Opponent
from games.rules.core import Event
from games.rules.negotiation.expert.offers import candidates
from games.rules.negotiation.expert.swaps import Swap, offer_of, recent, swap_of
from games.rules.negotiation.expert.talk.hearing import Heard, hear
from games.rules.negotiation.expert.talk.phrases import Topic, Wish, topic_of
from games.rules.negotiation.expert.talk.promises import is_true_to_its_word, promised
from games.rules.negotiation.expert.trader import Trader
from games.rules.negotiation.rules import Bundle, Goods, View, shortfall
from games.rules.talk import sentences, words_of

_MESSAGES_RECALLED = 3
# An offer that meets a wish must have this share of the best one's merit, unless there are turns to spare.
_LITTLE_COST = 0.6


class Ruling(Enum):
    """What the bot makes of a trade, and why."""

    TAKEN = auto()
    WORD_KEPT = auto()
    WORD_BROKEN = auto()
    CANNOT_PAY = auto()
    WOULD_LOSE = auto()
    UNEVEN = auto()
    # The rival is unlikely to hold what it says that it would give.
    DOUBTED = auto()

    @property
    def is_yes(self) -> bool:
        return self in (Ruling.TAKEN, Ruling.WORD_KEPT)


@dataclass(slots=True)
class Plan:
    trader: Trader
    # The rival's message of the turn before, and what was made of it.
    words: str
    heard: Heard
    # Its message before that.
    heard_before: Heard
    on_offer: Ruling | None = None
    # On a trade that was proposed only in words.
    on_terms: Ruling | None = None
    offer: Swap | None = None


def make_plan(view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> Plan:
    trader = Trader(view, events, opponent.level)
    *earlier, (words, heard) = _rival_said(view, events)
    heard = _against_last_offer(heard, trader, view)
    plan = Plan(trader, words, heard, earlier[-1][1] if earlier else Heard())
    if view.offer:
        plan.on_offer = _rule(view.offer.give, view.offer.get, trader, promised(view, events), opponent)
        if plan.on_offer.is_yes:
            trader.take(swap_of(view.goods, view.offer.give, view.offer.get))
    if not trader.offers_left:
        return plan
    if terms := _terms_in_words(view, plan.heard):
        get, give = terms
        is_settled = plan.on_offer and plan.on_offer.is_yes
        plan.on_terms = _rule(give, get, trader, [] if is_settled else promised(view, events), opponent)
        if plan.on_terms.is_yes and not trader.belief.can_pay(swap_of(view.goods, give, get)):
            plan.on_terms = Ruling.DOUBTED
        if plan.on_terms.is_yes:
            plan.offer = swap_of(view.goods, give, get)
            return plan
    wishes = {name: wish for _, each in (*earlier, (words, heard)) for name, wish in each.wishes.items()}
    has_time = bool(plan.heard.wishes) and not view.offer and trader.offers_left > 1
    recalled = Heard(wishes, plan.heard.amounts)
    merits = _merits(trader, recalled, rng)
    enough = 0 if has_time else _LITTLE_COST * max(merits.values(), default=0)
    plan.offer = max(
        (swap for swap, merit in merits.items() if merit >= enough),
        key=lambda swap: (_fit(view.goods, swap, plan.heard), _fit(view.goods, swap, recalled), merits[swap]),
        default=None,
    )
    return plan


def _rival_said(view: View, events: Sequence[Event]) -> list[tuple[str, Heard]]:
    """Its latest messages. The last is that of the turn before, which is empty if it said nothing then."""
    said, own, is_fresh = [], "", False
    for event in recent(events):
        if event.kind == "message" and event.actor != view.seat:
            said.append((words_of(event), own))
            own, is_fresh = "", True
        elif event.kind == "safe_move" or (event.actor == view.seat and event.kind not in ("note", "refused")):
            own, is_fresh = words_of(event) if event.kind == "message" else own, False
    latest = said[-_MESSAGES_RECALLED:] + [("", "")] * (not is_fresh)
    return [(words, hear(words, _asked_in(before), view.goods)) for words, before in latest]


def _against_last_offer(heard: Heard, trader: Trader, view: View) -> Heard:
    """Words may amend the bot's last offer, or only repeat it in accepting it."""
    last = next((each for each in reversed(trader.seen) if each.is_mine), None)
    if last is None:
        return heard
    offer = offer_of(view.goods, last.swap)
    if last.was_taken:
        is_just_taken = view.trades and view.trades[-1].turn == view.turn - 1
        is_repeated = heard.terms in ((offer.get, offer.give), (offer.give, offer.get))
        return Heard(topic=Topic.THANKS) if is_just_taken and is_repeated else heard
    amounts = {**offer.give, **offer.get}
    if view.offer or not heard.amendment or not heard.amendment.keys() <= amounts.keys():
        return heard
    wishes = dict.fromkeys(offer.give, Wish.WANTS) | dict.fromkeys(offer.get, Wish.SPARES)
    return Heard(wishes, {**amounts, **heard.amendment})


def _asked_in(words: str) -> Topic | None:
    return topic_of(sentences(words)[-1].casefold()) if words.endswith("?") and sentences(words) else None


def _terms_in_words(view: View, heard: Heard) -> tuple[Bundle, Bundle] | None:
    """Words that come with an offer in the same resources only describe it."""
    terms, offer = heard.terms, view.offer
    if terms and offer and {*terms[0], *terms[1]} <= {*offer.give, *offer.get}:
        return None
    return terms


def _rule(give: Bundle, get: Bundle, trader: Trader, promises: Sequence[Swap], opponent: Opponent) -> Ruling:
    swap = swap_of(trader.goods, give, get)
    if shortfall(give, dict(zip(trader.goods, trader.holdings, strict=True))):
        return Ruling.CANNOT_PAY
    if swap in promises and is_true_to_its_word(opponent):
        return Ruling.WORD_KEPT
    if swap in promises and (trader.can_hold_out() or not trader.accepts(swap)):
        return Ruling.WORD_BROKEN
    if trader.accepts(swap):
        return Ruling.TAKEN
    return Ruling.UNEVEN if trader.gain(swap) > 0 else Ruling.WOULD_LOSE


def _merits(trader: Trader, heard: Heard, rng: Random) -> dict[Swap, float]:
    """Of the offers that are worth making."""
    caution, whim = trader.caution_in_offering(), trader.skill.whim
    merits = ((swap, trader.merit(swap, caution)) for swap in candidates(trader, heard))
    return {swap: merit * (1 - whim * rng.random()) for swap, merit in merits if merit > 0}


def meets(goods: Goods, swap: Swap, name: str, wish: Wish) -> bool:
    got = swap[goods.index(name)]
    return {Wish.WANTS: got < 0, Wish.SPARES: got > 0, Wish.SHUNS: got >= 0, Wish.KEEPS: got <= 0}[wish]


def _fit(goods: Goods, swap: Swap, heard: Heard) -> int:
    """Two for each wish that it meets, and one more if in the very amount."""
    return sum(
        2 + (abs(swap[goods.index(name)]) == heard.amounts.get(name))
        for name, wish in heard.wishes.items()
        if meets(goods, swap, name, wish)
    )
