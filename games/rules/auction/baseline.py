"""BlindAuction's bots. They see one seat's view and answer in text, like any agent."""

from collections.abc import Sequence
from itertools import product
from random import Random
from typing import Any

from games.rules import data_files
from games.rules.auction.rules import Lot, View
from games.rules.core import Event
from games.rules.data_files import Lines
from games.rules.meanings import Meaning

_LINES = data_files.read(__file__, "baseline.toml")
_TABLE_TALK: Lines = _LINES["table_talk"]
_PROPOSALS: Lines = _LINES["proposals"]
_REPLIES: Lines = _LINES["replies"]


def greedy(view: View, events: Sequence[Event], rng: Random) -> str:
    """Bids on the most valuable item first, until the coins run out."""
    lots = sorted(view.lots, key=_value, reverse=True)
    if view.phase == "conversation":
        return _talk(view, events, rng, wanted=lots[0].name, spare=lots[-1].name)
    coins, bids = view.capital, []
    for lot in lots:
        amount = min(coins, _bid(view, _value(lot), rng))
        if amount >= 1:
            coins -= amount
            bids.append(f"[Bid on Item {lot.item}: {amount}]")
    return " ".join(bids)


def _bid(view: View, value: int, rng: Random) -> int:
    if view.second_price:
        # A lower bid would not lower the price.
        return value
    # More rivals call for less shading; when losers pay, a lost bid is too dear to risk much.
    share = 0.15 if view.losers_pay else min(0.88, 0.66 + 0.03 * view.seats)
    return int(value * share * rng.uniform(0.92, 1.08))


def _talk(view: View, events: Sequence[Event], rng: Random, **names: str) -> str:
    said = {event.data["text"] for event in events if event.kind == "message"}
    lines = [line.format(**names) for line in _TABLE_TALK]
    commands = [f"[Broadcast: {rng.choice([line for line in lines if line not in said] or lines)}]"]
    if not view.whispers:
        return commands[0]
    unanswered: set[int | None] = set()
    for event in events:
        if event.kind == "message" and event.data["to"] == view.seat:
            unanswered.add(event.actor)
        elif event.kind == "message" and event.actor == view.seat:
            unanswered.discard(event.data["to"])
    rivals = _rivals(view)
    whispers = {seat: rng.choice(_REPLIES) for seat in rivals if seat in unanswered}
    if not whispers and rng.random() < 0.5:
        whispers[rng.choice(rivals)] = rng.choice(_PROPOSALS)
    commands += [f"[Whisper to {seat}: {line.format(**names)}]" for seat, line in whispers.items()]
    return " ".join(commands)


def at_random(view: View, events: Sequence[Event], rng: Random) -> str:
    if view.phase == "conversation":
        line = rng.choice(_TABLE_TALK).format(wanted=rng.choice(view.lots).name, spare=rng.choice(view.lots).name)
        whispers = [f"[Whisper to {rng.choice(_rivals(view))}: {line}]"] if view.whispers else []
        return rng.choice(("", f"[Broadcast: {line}]", *whispers))
    coins, bids = view.capital, []
    for lot in rng.sample(view.lots, rng.randint(0, len(view.lots))):
        if coins:
            amount = rng.randint(1, coins)
            coins -= amount
            bids.append(f"[Bid on Item {lot.item}: {amount}]")
    return " ".join(bids)


def meant_by(view: View, words: str) -> tuple[Meaning, ...]:
    """For a line of these two bots. Each that says anything checkable is in `meanings`, under words of its own."""
    for line in (*_TABLE_TALK, *_PROPOSALS, *_REPLIES):
        kinds = [each for cue, each in _LINES["meanings"].items() if cue in line]
        for wanted, spare in product(view.lots, repeat=2) if kinds and words.startswith(line.partition("{")[0]) else ():
            if line.format(wanted=wanted.name, spare=spare.name) == words:
                return tuple(_meaning(each, {"wanted": wanted.name, "spare": spare.name}) for each in kinds)
    return ()


def _meaning(written: dict[str, Any], names: dict[str, str]) -> Meaning:
    terms = {term: names[value] if term == "good" else value for term, value in written.items() if term != "kind"}
    return Meaning(written["kind"], terms)


def _value(lot: Lot) -> int:
    return lot.my_value or 0


def _rivals(view: View) -> list[int]:
    return [seat for seat in range(view.seats) if seat != view.seat]
