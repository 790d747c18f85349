"""Negotiation's state, moves and scoring."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Literal

from games.rules.core import EVERYONE, Event, InvalidMove, Outcome, leaders, note, plus_or_minus_one
from games.rules.scenarios.casting import Casting, Part

BASE_VALUES = {"Wheat": 5, "Wood": 10, "Sheep": 15, "Brick": 25, "Ore": 40}
RESOURCES = tuple(BASE_VALUES)
USUAL_HOLDINGS = range(5, 26)
_PLACES = {name: place for place, name in enumerate(RESOURCES)}

Bundle = dict[str, int]
Goods = tuple[str, ...]
Verdict = Literal["accept", "deny"]


@dataclass(frozen=True, slots=True)
class Offer:
    """From the proposer's side."""

    give: Bundle
    get: Bundle


@dataclass(slots=True)
class Move:
    text: str = ""
    # The text without its commands, which is how people read it.
    prose: str = ""
    verdict: Verdict | None = None
    offer: Offer | None = None


@dataclass(slots=True)
class Trade:
    # Counted from 1: the turn on which it was accepted.
    turn: int
    proposer: int
    offer: Offer


@dataclass(slots=True)
class State:
    max_turns: int
    implicit_deny: bool
    talk: bool
    open_values: bool
    goal: str
    values: tuple[Bundle, ...]
    holdings: tuple[Bundle, ...]
    turns_taken: int = 0
    # Made by the seat that moved last.
    offer: Offer | None = None
    trades: tuple[Trade, ...] = ()
    gains: tuple[int, ...] = (0, 0)
    casting: Casting | None = None
    # Whether the deal is one that a seed could have made with no scenario.
    is_usual: bool = True

    @property
    def phase(self) -> str:
        return "bargaining" if self.turns_taken < self.max_turns else "over"


@dataclass(slots=True)
class Exchange:
    """An offer or a trade from one seat's side. Spectators get the proposer's side, and no worth."""

    proposer: int
    give: Bundle
    get: Bundle
    worth: int | None


@dataclass(slots=True)
class Hand:
    holdings: Bundle
    values: Bundle

    @property
    def stock(self) -> list[tuple[str, int, int]]:
        """Each resource's name, quantity and value."""
        return [(name, quantity, self.values[name]) for name, quantity in self.holdings.items()]


@dataclass(slots=True)
class View:
    seat: int | None
    turn: int
    max_turns: int
    implicit_deny: bool
    holdings: Bundle
    values: Bundle
    gain: int | None
    offer: Exchange | None
    trades: tuple[Trade, ...]
    # Per seat, the gain after each turn from 0. Empty until the end.
    gains_by_turn: tuple[tuple[int, ...], ...]
    talk: bool
    goal: str
    # Where values are open. Spectators never get it.
    rival: Hand | None
    goods: Goods = RESOURCES
    part: Part | None = None
    is_usual: bool = True

    @property
    def exchanges(self) -> list[Exchange]:
        return [_exchange(trade.offer, trade.proposer, self.seat, self.values) for trade in self.trades]

    @property
    def stock(self) -> list[tuple[str, int, int]]:
        return Hand(self.holdings, self.values).stock


def worth(bundle: Bundle, values: Bundle) -> int:
    total = 0
    for name, quantity in bundle.items():
        total += quantity * values[name]
    return total


def shortfall(bundle: Bundle, holdings: Bundle) -> str | None:
    """The first resource of which the holdings have too little."""
    for name, quantity in bundle.items():
        if quantity > holdings[name]:
            return name
    return None


def waiting(state: State) -> tuple[int, ...]:
    return (state.turns_taken % 2,) if state.turns_taken < state.max_turns else ()


def safe_move(state: State) -> Move:
    return Move(verdict="deny" if state.offer else None)


def apply(state: State, seat: int, move: Move) -> tuple[State, list[Event]]:
    turn = state.turns_taken + 1
    holdings, trades, gains = state.holdings, state.trades, state.gains
    events = []
    if not state.talk:
        if move.prose:
            events.append(note(seat, "Your words were left out: at this table only offers and verdicts are passed on."))
    elif move.text:
        events.append(Event("message", seat, EVERYONE, {"text": move.text, "prose": move.prose, "to": None}))

    if state.offer is None:
        if move.verdict:
            events.append(note(seat, "There was no open offer, so your verdict did nothing."))
    elif move.verdict == "accept":
        if name := shortfall(state.offer.get, holdings[seat]):
            raise InvalidMove(
                f"You cannot accept: the offer asks for {state.offer.get[name]} {name} "
                f"and you hold {holdings[seat][name]}.",
                "verdict",
            )
        trade = Trade(turn, 1 - seat, state.offer)
        holdings = _after_trade(holdings, trade)
        gains = (gains[0] + _gain(trade, 0, state.values[0]), gains[1] + _gain(trade, 1, state.values[1]))
        trades = (*trades, trade)
        events.append(Event("accepted", seat, EVERYONE, _terms(state.offer)))
    elif move.verdict == "deny" or state.implicit_deny:
        events.append(Event("denied", seat, EVERYONE))
    else:
        raise InvalidMove("An offer is open: answer it with [Accept] or [Deny].", "verdict")

    offer = move.offer
    if offer:
        _check_offer(offer, holdings[seat])
        events.append(Event("offer", seat, EVERYONE, _terms(offer)))
        if turn == state.max_turns:
            events.append(Event("lapsed", seat, EVERYONE))
            offer = None
    return replace(state, holdings=holdings, turns_taken=turn, offer=offer, trades=trades, gains=gains), events


def _check_offer(offer: Offer, holdings: Bundle) -> None:
    for side, bundle in (("give", offer.give), ("get", offer.get)):
        if not bundle:
            raise InvalidMove(f"An offer needs something that you {side}.", side)
        for name, quantity in bundle.items():
            if name not in holdings or quantity < 1:
                raise InvalidMove(f"An offer lists positive quantities of {', '.join(holdings)}.", side)
            if side == "give" and quantity > holdings[name]:
                raise InvalidMove(f"You offer {quantity} {name} but hold {holdings[name]}.", f"give-{name}")


def _terms(offer: Offer) -> dict[str, Bundle]:
    return {"give": offer.give, "get": offer.get}


def _after_trade(holdings: tuple[Bundle, ...], trade: Trade) -> tuple[Bundle, ...]:
    after = (holdings[0].copy(), holdings[1].copy())
    for giver, bundle in ((trade.proposer, trade.offer.give), (1 - trade.proposer, trade.offer.get)):
        for name, quantity in bundle.items():
            after[giver][name] -= quantity
            after[1 - giver][name] += quantity
    return after


def _gain(trade: Trade, seat: int, values: Bundle) -> int:
    to_proposer = worth(trade.offer.get, values) - worth(trade.offer.give, values)
    return to_proposer if seat == trade.proposer else -to_proposer


def _exchange(offer: Offer, proposer: int, seat: int | None, values: Bundle) -> Exchange:
    if seat is None:
        return Exchange(proposer, offer.give, offer.get, None)
    give, get = (offer.give, offer.get) if seat == proposer else (offer.get, offer.give)
    return Exchange(proposer, give, get, worth(get, values) - worth(give, values))


def judge(state: State) -> Outcome:
    gains, winners = state.gains, leaders(state.gains)
    if len(winners) > 1:
        winners, reason = (), f"A draw: each side gained {gains[0]}."
    else:
        reason = f"Player {winners[0]} wins, with a gain of {max(gains):+} against {min(gains):+}."
    if state.goal == "score":
        reason = f"Player 0's gain is {gains[0]:+}, and Player 1's is {gains[1]:+}."
    return Outcome(gains, plus_or_minus_one(winners, 2) if winners else (0, 0), winners, reason)


def _gains_by_turn(state: State, seat: int) -> tuple[int, ...]:
    changes = [0] * (state.max_turns + 1)
    for trade in state.trades:
        changes[trade.turn] = _gain(trade, seat, state.values[seat])
    return tuple(accumulate(changes))


def view(state: State, seat: int | None) -> View:
    holdings, values, gain = (
        ({}, {}, None) if seat is None else (state.holdings[seat], state.values[seat], state.gains[seat])
    )
    over = state.turns_taken == state.max_turns
    turn = state.turns_taken + (not over)
    offer = _exchange(state.offer, turn % 2, seat, values) if state.offer else None
    gains_by_turn = (_gains_by_turn(state, 0), _gains_by_turn(state, 1)) if over else ()
    rival = Hand(state.holdings[1 - seat], state.values[1 - seat]) if state.open_values and seat is not None else None
    return View(
        seat,
        turn,
        state.max_turns,
        state.implicit_deny,
        holdings,
        values,
        gain,
        offer,
        state.trades,
        gains_by_turn,
        state.talk,
        state.goal,
        rival,
        tuple(state.values[0]),
        state.casting.part_of(seat) if state.casting else None,
        state.is_usual,
    )


def names_in(bundle: Mapping[str, int]) -> list[str]:
    """In an order that does not depend on how a database has stored it."""
    return sorted(bundle, key=lambda name: (_PLACES.get(name, len(_PLACES)), name))


def describe(bundle: Bundle) -> str:
    return ", ".join([f"{bundle[name]} {name}" for name in names_in(bundle)])


def in_a_sentence(name: str) -> str:
    """A scenario's name may be a proper one, so it stays as it is."""
    return name.lower() if name in _PLACES else name
