"""Trades as the expert counts them, and the ones that a seat has seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add, mul

from games.rules.core import Event
from games.rules.negotiation.expert.talk.phrases import lacking
from games.rules.negotiation.rules import Bundle, Goods, Offer, View
from games.rules.talk import words_of

# By resource, what the seat gets less what it gives.
Swap = tuple[int, ...]
Prices = Sequence[float]

# About forty turns. Looking no further back keeps a long match's moves as quick as a short one's.
_EVENTS_RECALLED = 120


def in_order(goods: Goods, bundle: Bundle) -> Swap:
    return tuple([bundle.get(name, 0) for name in goods])


def swap_of(goods: Goods, give: Bundle, get: Bundle) -> Swap:
    return tuple([get.get(name, 0) - give.get(name, 0) for name in goods])


def offer_of(goods: Goods, swap: Swap) -> Offer:
    amounts = list(zip(goods, swap, strict=True))
    return Offer({name: -n for name, n in amounts if n < 0}, {name: n for name, n in amounts if n > 0})


def plus(one: Swap, other: Swap) -> Swap:
    return tuple(map(add, one, other))


def negated(swap: Swap) -> Swap:
    return tuple([-n for n in swap])


def direction(swap: Swap) -> Swap:
    return tuple([(n > 0) - (n < 0) for n in swap])


def priced(swap: Prices, prices: Prices) -> float:
    total: float = sum(map(mul, swap, prices))
    return total


def volume(swap: Swap, prices: Prices) -> float:
    """The worth of all that changes hands, either way."""
    total: float = sum(map(mul, map(abs, swap), prices))
    return total


def traded(view: View) -> Swap:
    """All the match's trades as one."""
    net = dict.fromkeys(view.goods, 0)
    for trade in view.trades:
        sign = 1 if trade.proposer == view.seat else -1
        for name, quantity in trade.offer.get.items():
            net[name] += sign * quantity
        for name, quantity in trade.offer.give.items():
            net[name] -= sign * quantity
    return in_order(view.goods, net)


@dataclass(slots=True)
class Proposal:
    is_mine: bool
    swap: Swap
    # None while it is open, and where a clock answered it.
    was_taken: bool | None = None
    # Of what it asked for, the kinds that the rival said it had too little of.
    lacked: tuple[int, ...] = ()


def recent(events: Sequence[Event]) -> Sequence[Event]:
    return events[-_EVENTS_RECALLED:]


def proposals(events: Sequence[Event], view: View) -> list[Proposal]:
    found: list[Proposal] = []
    seat, goods, previous = view.seat, view.goods, ""
    for event in recent(events):
        if event.kind == "offer":
            give, get, is_mine = event.data["give"], event.data["get"], event.actor == seat
            found.append(Proposal(is_mine, swap_of(goods, give, get) if is_mine else swap_of(goods, get, give)))
        elif event.kind == "message" and found and found[-1].is_mine and event.actor != seat:
            _note_lacks(goods, found[-1], words_of(event))
        elif event.kind in ("accepted", "denied") and found and previous != "safe_move":
            found[-1].was_taken = event.kind == "accepted"
        previous = event.kind
    return found


def _note_lacks(goods: Goods, proposal: Proposal, words: str) -> None:
    if proposal.was_taken is None:
        names = lacking(words, goods)
        proposal.lacked = tuple([kind for kind, name in enumerate(goods) if proposal.swap[kind] > 0 and name in names])
