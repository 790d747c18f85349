"""BlindAuction's state, moves and scoring."""

from dataclasses import asdict, dataclass, replace

from games.rules.core import EVERYONE, Event, InvalidMove, Outcome, leaders, note, plus_or_minus_one, with_element
from games.rules.scenarios.casting import Casting, Part
from games.rules.text import players

NO_WHISPERS = "Your whisper was left out: this table has no whispers."
# The base values that a deal draws, unless the table gives its own.
BASES = range(50, 501)


@dataclass(frozen=True, slots=True)
class Speech:
    text: str
    # None is a broadcast.
    to: int | None = None


@dataclass(frozen=True, slots=True)
class Move:
    messages: tuple[Speech, ...] = ()
    # (item, amount)
    bids: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True, slots=True)
class State:
    items: tuple[str, ...]
    values: tuple[tuple[int, ...], ...]
    capital: int
    rounds: int
    losers_pay: bool
    second_price: bool
    whispers: bool
    open_values: bool
    goal: str
    turns_taken: int
    # Per seat, an amount for each item (0 is no bid); None until the seat has submitted.
    bids: tuple[tuple[int, ...] | None, ...]
    casting: Casting | None = None
    # Whether each item's values are within 20% of one base, with no scenario.
    is_usual: bool = True

    @property
    def seats(self) -> int:
        return len(self.values)

    @property
    def phase(self) -> str:
        if self.turns_taken < self.rounds * self.seats:
            return "conversation"
        return "bidding" if None in self.bids else "over"


@dataclass(frozen=True, slots=True)
class Sale:
    item: int
    name: str
    # Per seat; 0 is no bid.
    bids: tuple[int, ...]
    buyer: int | None = None
    # What the buyer pays, which may be less than their bid.
    price: int = 0
    value: int = 0
    profit: int = 0


@dataclass(frozen=True, slots=True)
class Account:
    seat: int
    bought: tuple[str, ...]
    spent: int
    coins_left: int
    profit: int
    net_worth: int


@dataclass(frozen=True, slots=True)
class Lot:
    item: int
    name: str
    my_value: int | None
    # Per seat, where values are open. Spectators never get them.
    values: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class View:
    seat: int | None
    seats: int
    phase: str
    capital: int
    round: int
    rounds: int
    losers_pay: bool
    second_price: bool
    whispers: bool
    open_values: bool
    goal: str
    lots: tuple[Lot, ...]
    sales: tuple[Sale, ...]
    accounts: tuple[Account, ...]
    part: Part | None = None
    is_usual: bool = True


def waiting(state: State) -> tuple[int, ...]:
    if state.phase == "conversation":
        return (state.turns_taken % state.seats,)
    return tuple(seat for seat, bids in enumerate(state.bids) if bids is None)


def apply(state: State, seat: int, move: Move) -> tuple[State, list[Event]]:
    if state.phase == "conversation":
        return _talk(state, seat, move)
    return _bid(state, seat, move)


def _talk(state: State, seat: int, move: Move) -> tuple[State, list[Event]]:
    if move.bids:
        raise InvalidMove("Bidding has not opened yet.")
    events = []
    heard = [speech for speech in move.messages if state.whispers or speech.to is None]
    if len(heard) < len(move.messages):
        events.append(note(seat, NO_WHISPERS))
    for speech in heard:
        if speech.to is not None and (speech.to == seat or speech.to not in range(state.seats)):
            raise InvalidMove(f"You cannot whisper to Player {speech.to}. Players are 0 to {state.seats - 1}.")
        audience = EVERYONE if speech.to is None else (seat, speech.to)
        events.append(Event("message", seat, audience, {"text": speech.text, "to": speech.to}))
    state = replace(state, turns_taken=state.turns_taken + 1)
    if state.phase == "bidding":
        events.append(Event("bidding_opens", None, EVERYONE))
    return state, events


def _bid(state: State, seat: int, move: Move) -> tuple[State, list[Event]]:
    if move.messages:
        raise InvalidMove("The conversation is over.")
    amounts = [0] * len(state.items)
    for item, amount in move.bids:
        if item not in range(len(state.items)):
            raise InvalidMove(f"There is no item {item}. Items are 0 to {len(state.items) - 1}.")
        if amount < 1:
            raise InvalidMove("A bid must be at least 1 coin. To skip an item, do not bid on it.", f"bid-{item}")
        amounts[item] = amount
    if sum(amounts) > state.capital:
        raise InvalidMove(f"Your bids total {sum(amounts):,} coins, but you have {state.capital:,}.", "total")

    state = replace(state, bids=with_element(state.bids, seat, tuple(amounts)))
    placed = [{"item": item, "name": state.items[item], "amount": bid} for item, bid in enumerate(amounts) if bid]
    events = [Event("bids", seat, (seat,), {"bids": placed})]
    if state.phase == "over":
        sales = _sales(state)
        results = {"sales": list(map(asdict, sales)), "accounts": list(map(asdict, _accounts(state, sales)))}
        events.append(Event("sales", None, EVERYONE, results))
    return state, events


def _sales(state: State) -> tuple[Sale, ...]:
    if state.phase != "over":
        return ()
    sales = []
    for item, name in enumerate(state.items):
        bids = tuple(amounts[item] for amounts in state.bids if amounts)
        top = leaders(bids)
        if len(top) > 1:
            sales.append(Sale(item, name, bids))
        else:
            price = sorted(bids)[-2] if state.second_price else bids[top[0]]
            value = state.values[top[0]][item]
            sales.append(Sale(item, name, bids, top[0], price, value, value - price))
    return tuple(sales)


def _accounts(state: State, sales: tuple[Sale, ...]) -> tuple[Account, ...]:
    accounts = []
    for seat in range(state.seats):
        won = [sale for sale in sales if sale.buyer == seat]
        spent = sum(sale.bids[seat] for sale in sales) if state.losers_pay else sum(sale.price for sale in won)
        profit = sum(sale.value for sale in won) - spent
        names = tuple(sale.name for sale in won)
        accounts.append(Account(seat, names, spent, state.capital - spent, profit, state.capital + profit))
    return tuple(accounts)


def judge(state: State) -> Outcome:
    scores = tuple(account.net_worth for account in _accounts(state, _sales(state)))
    winners = leaders(scores)
    worth = f"with a net worth of {max(scores):,} coins."
    if len(winners) > 1:
        rewards, reason = (0,) * state.seats, f"{players(winners)} draw {worth}"
    else:
        rewards, reason = plus_or_minus_one(winners, state.seats), f"{players(winners)} wins {worth}"
    if state.goal == "score":
        reason = "Each player's score is their own net worth."
    return Outcome(scores, rewards, winners, reason)


def view(state: State, seat: int | None) -> View:
    values = None if seat is None else state.values[seat]
    shown = state.values if state.open_values and seat is not None else ()
    sales = _sales(state)
    return View(
        seat=seat,
        seats=state.seats,
        phase=state.phase,
        capital=state.capital,
        round=min(state.turns_taken // state.seats + 1, state.rounds),
        rounds=state.rounds,
        losers_pay=state.losers_pay,
        second_price=state.second_price,
        whispers=state.whispers,
        open_values=state.open_values,
        goal=state.goal,
        lots=tuple(
            Lot(item, name, values[item] if values else None, tuple(row[item] for row in shown) if shown else ())
            for item, name in enumerate(state.items)
        ),
        sales=sales,
        accounts=_accounts(state, sales) if sales else (),
        part=state.casting.part_of(seat) if state.casting else None,
        is_usual=state.is_usual,
    )
