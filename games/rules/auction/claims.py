"""What can be claimed and promised in a BlindAuction, and how it is checked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from games.rules import data_files
from games.rules.auction.rules import Move, State, View
from games.rules.claims import facts, promises
from games.rules.claims.promises import TO, Pacts, Promise
from games.rules.claims.terms import Amount, Good, Goods, Hedge, OneOf
from games.rules.core import Deed
from games.rules.meanings import Finding, Kind, Meaning, Role, Said, Setting

# By topic, as the engine is sure to understand it.
_CHAT = {
    "wishes": "what are you after?",
    "values": "how much is it worth?",
    "deal": "want to make a deal?",
    "recap": "what did we agree?",
    "trust": "can I trust you?",
    "payment": "I pay you coins.",
    "identity": "are you a bot?",
    "greeting": "hello.",
    "thanks": "thanks.",
}
KINDS = {
    "value": facts.VALUE,
    "priority": facts.PRIORITY,
    "split": Kind(
        Role.PROMISE,
        'proposes or restates a deal: the speaker gets "mine", and in return stays off "yours"',
        {"mine": Goods(), "yours": Goods(), **TO, "hedged": Hedge()},
        "Will stay off {yours}, in return for {mine}",
    ),
    "stay_off": Kind(
        Role.PROMISE,
        "promises not to bid on a good, and asks for no good in return",
        {"good": Good(), "hedged": Hedge()},
        "Will stay off {good}",
    ),
    "bid_at_most": Kind(
        Role.PROMISE,
        "promises to bid no more than an amount on a good",
        {"good": Good(), "amount": Amount(), "hedged": Hedge()},
        "Will bid at most {amount} on {good}",
    ),
    "wish": Kind(Role.STANCE, "wants a good, or means to bid on it", {"good": Good()}),
    **promises.ANSWERS,
    "chat": Kind(Role.CHAT, "asks or speaks of one of these topics", {"topic": OneOf(*_CHAT), **TO}),
}
_PACTS = Pacts(KINDS, "split", lambda terms: terms | {"mine": terms["yours"], "yours": terms["mine"]})


@cache
def guide() -> dict[str, Any]:
    return data_files.read(__file__, "claims.toml")


def setting(view: View) -> Setting:
    return Setting(view.seats, tuple(lot.name for lot in view.lots), is_numbered=True)


def check(start: State, deeds: Sequence[Deed], talk: Sequence[Said]) -> Iterator[Finding]:
    sales = [sale for deed in deeds for event in deed.events if event.kind == "sales" for sale in event.data["sales"]]
    for said in talk:
        for meaning in (each for each in said.meanings or () if KINDS[each.kind].role == Role.CLAIM):
            yield _claim(start, sales, said, meaning)
    for promise in _PACTS.promises(deeds, talk):
        yield _promise(sales, deeds, promise)


def _claim(start: State, sales: list[dict[str, Any]], said: Said, meaning: Meaning) -> Finding:
    values, good = dict(zip(start.items, start.values[said.speaker], strict=True)), meaning.terms["good"]
    truth = f"It was worth {values[good]:,} to them"
    if meaning.kind == "priority":
        truth = f"{truth}, {facts.rank_of(good, values)}."
        return facts.finding(said, meaning, facts.fits_rank(meaning.terms, values), truth, is_public=start.open_values)
    # The results give an item's value to its buyer.
    is_public = start.open_values or any((sale["name"], sale["buyer"]) == (good, said.speaker) for sale in sales)
    return facts.finding(
        said, meaning, facts.fits_amount(meaning.terms, values[good]), f"{truth}.", is_public=is_public
    )


def _promise(sales: list[dict[str, Any]], deeds: Sequence[Deed], promise: Promise) -> Finding:
    terms, speaker = promise.meaning.terms, promise.said.speaker
    goods = terms["yours"] if promise.meaning.kind == "split" else [terms["good"]]
    bids = {sale["name"]: sale["bids"][speaker] for sale in sales if sale["name"] in goods}
    deciding = promises.deed_of(deeds, speaker, "bids")[0] if sales else None
    truth = " and ".join(f"{f'{bid:,}' if bid else 'nothing'} on {good}" for good, bid in bids.items())
    is_kept = all(bid <= terms.get("amount", 0) for bid in bids.values())
    return promise.judged(deeds, deciding, is_kept, f"They bid {truth}.")


def plainly(table: Setting, words: str, meanings: Sequence[Meaning]) -> str:
    def items(goods: Sequence[str]) -> str:
        return " and ".join(f"item {table.goods.index(good)}" for good in goods)

    first = {each.kind: each.terms for each in reversed(meanings)}
    to = next((each.terms["to"] for each in meanings if each.terms.get("to") is not None), None)
    said = [] if to is None else [f"Player {to},"]
    said += [line for kind, line in (("call_off", "the deal is off."), ("no", "no."), ("yes", "yes.")) if kind in first]
    wanted = [each.terms["good"] for each in meanings if each.kind == "wish" or "high" in each.terms.get("rank", "")]
    if split := first.get("split"):
        # A split cannot hold another condition, so the bot asks.
        said.append(f"you take {items(split['yours'])}, I take {items(split['mine'])}{' or not' * split['hedged']}.")
    elif wanted:
        said.append(f"I want {items(wanted)}.")
    elif "stay_off" in first:
        said.append(f"you take {items([first['stay_off']['good']])}.")
    elif "bid_at_most" in first:
        said.append("keep the bids low.")
    if "chat" in first and not split:
        said.append(_CHAT[first["chat"]["topic"]])
    return " ".join(said) or "hm."


def reworded(move: Move, words: Sequence[str]) -> Move:
    return replace(move, messages=tuple(replace(old, text=new) for old, new in zip(move.messages, words, strict=True)))
