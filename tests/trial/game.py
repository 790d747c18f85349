"""Commons: a repeated public goods game. Every round has the same phase, and its events reuse other games' kinds."""

import re
from dataclasses import dataclass, replace

from games.rules import schemas
from games.rules.core import (
    EVERYONE,
    Event,
    Game,
    InvalidMove,
    Length,
    Measure,
    MoveSchema,
    Outcome,
    Reading,
    Wording,
    leaders,
    plus_or_minus_one,
    with_element,
)
from games.rules.deals import between, check_keys
from games.rules.options import INVALID_MOVE_OPTIONS, Whole
from games.rules.reader import json_replies
from games.rules.text import amount, attributed, from_game, typed

COINS = 20


@dataclass(frozen=True)
class Move:
    coins: int = 0
    # Not under "text", and told in a format of its own.
    plea: str = ""


@dataclass(frozen=True)
class State:
    rounds: int
    # What one coin in the pot is worth to each seat, in tenths. Private.
    rates: tuple[int, ...]
    given: tuple[Move | None, ...]
    earned: tuple[int, ...]
    round: int = 0

    @property
    def phase(self):
        return "giving" if self.round < self.rounds else "over"


@dataclass(frozen=True)
class View:
    seat: int | None
    round: int
    rate: int | None


def apply(state, seat, move):
    if move.coins > COINS:
        raise InvalidMove(f"You have {COINS} coins.", "coins")
    given = with_element(state.given, seat, move)
    events = [Event("offer", seat, (seat,), {"coins": move.coins, "round": state.round})]
    if move.plea:
        events.append(Event("vote", seat, EVERYONE, {"plea": move.plea}))
    if None in given:
        return replace(state, given=given), events
    pot = sum(each.coins for each in given)
    parts = zip(state.earned, given, state.rates, strict=True)
    earned = tuple(before + COINS - each.coins + pot * rate // 10 for before, each, rate in parts)
    events.append(Event("sales", None, EVERYONE, {"round": state.round}))
    return replace(state, given=(None,) * len(given), earned=earned, round=state.round + 1), events


def judge(state):
    winners, seats = leaders(state.earned), len(state.earned)
    rewards = (0,) * seats if len(winners) > 1 else plus_or_minus_one(winners, seats)
    return Outcome(state.earned, rewards, winners, f"The most earned is {max(state.earned)}.")


def read_text(view, text, is_marked):
    command = re.search(r"\[Give: (\d{1,9})\]", text)
    plea = re.search(r"\[Plead: ([^\]]*)\]", text)
    return Reading(Move(int(command[1]) if command else 0, plea[1] if plea else ""), bool(command))


def narrate(event):
    if event.kind == "vote":
        return attributed(f"[GAME] Seat {event.actor} pleads >>", event.data["plea"])
    return from_game(f"You gave {event.data['coins']}." if event.kind == "offer" else "The round is over.")


def measure(start, end, events):
    gifts = [event for event in events if event.kind == "offer"]
    return {seat: {"given": sum(e.data["coins"] for e in gifts if e.actor == seat)} for seat in range(len(end.rates))}


WORDING = Wording(
    lambda view: f"You are Player {view.seat}. A coin in the pot is worth {view.rate} tenths to you.",
    lambda view: f"Round {view.round + 1}: answer with [Give: N].",
)

MOVE_SCHEMA = MoveSchema(
    fields={"coins": schemas.whole(), "message": schemas.text()},
    legal=lambda view, is_last_try: [{"coins": schemas.whole(0, COINS), "message": schemas.text(100)}],
    is_typed=lambda fields: "coins" in fields,
    read=lambda view, fields: Reading(
        Move(json_replies.number(fields.get("coins"), "coins"), json_replies.message_in(fields) or "")
    ),
    wording=Wording(WORDING.briefing, lambda view: f'Round {view.round + 1}: give "coins".'),
)

GAME = Game(
    slug="commons",
    title="Commons",
    tagline="Give to the pot, round after round.",
    seats=range(2, 5),
    usual_seats=3,
    options=(Whole(name="rounds", label="Rounds", default=3, low=1, high=9), *INVALID_MOVE_OPTIONS),
    variants={"Commons-v0": {}},
    sealed_phases=frozenset({"giving"}),
    state_type=State,
    move_type=Move,
    word_fields=("plea",),
    round_of=lambda state: state.round,
    make_deal=lambda options, seats, rng: {"rates": [between(3, 9, rng) for _ in range(seats)]},
    check_deal=lambda options, seats, deal: check_keys(deal, ("rates",), "The deal"),
    start=lambda options, seats, deal: State(options["rounds"], tuple(deal["rates"]), (None,) * seats, (0,) * seats),
    dealt=lambda state: [Event("rates_dealt", None, (), {"rates": state.rates})],
    waiting=lambda state: tuple(s for s, move in enumerate(state.given) if move is None and state.phase == "giving"),
    apply=apply,
    safe_move=lambda state: Move(),
    judge=judge,
    view=lambda state, seat: View(seat, state.round, None if seat is None else state.rates[seat]),
    read_text=read_text,
    read_form=lambda view, fields: Move(
        amount(typed(fields, "coins") or "0", "A gift", "coins"), typed(fields, "plea")
    ),
    move_schema=MOVE_SCHEMA,
    wordings={1: WORDING, 2: WORDING},
    narrate=narrate,
    usual_length=lambda options, seats: Length(options["rounds"], 40),
    bots={"greedy": lambda view, events, rng: "[Give: 1]", "random": lambda v, e, rng: f"[Give: {rng.randint(0, 20)}]"},
    measures={"given": Measure("Coins given")},
    measure=measure,
    records="tests.trial.records",
)
