"""What can be claimed and promised in a Negotiation, and how it is checked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from games.rules import data_files
from games.rules.claims import facts, promises
from games.rules.claims.promises import Promise
from games.rules.claims.terms import Bundle as BundleTerm
from games.rules.claims.terms import Good, Hedge, OneOf
from games.rules.core import Deed
from games.rules.meanings import Finding, Kind, Meaning, Role, Said, Setting
from games.rules.negotiation.rules import BASE_VALUES, Bundle, Move, State, View, describe

# As the engine is sure to understand them.
_WISHES = {"wants": "I need {}.", "spares": "I can spare {}.", "shuns": "I hate {}.", "keeps": "I keep my {}."}
_CHAT = {
    "needs": "What do you need?",
    "surplus": "What can you spare?",
    "values": "What are your values?",
    "holdings": "How much do you have?",
    "reason": "Why did you deny it?",
    "complaint": "That is unfair.",
    "identity": "Are you a bot?",
    "greeting": "Hello.",
    "thanks": "Thanks.",
}
_TRADE = {"give": BundleTerm(), "get": BundleTerm()}
KINDS = {
    "value": facts.VALUE,
    "priority": facts.PRIORITY,
    "holding": facts.HOLDING,
    "will_accept": Kind(
        Role.PROMISE,
        'promises to accept a trade if it is offered later: the speaker would "give" and "get" these',
        {**_TRADE, "hedged": Hedge()},
        "Will accept giving {give} for {get}",
    ),
    "proposal": Kind(Role.STANCE, 'suggests a trade with numbers: the speaker would "give" and "get" these', _TRADE),
    "wish": Kind(
        Role.STANCE,
        "wants a good, spares it (would give it), shuns it (does not want it) or keeps it (will not give it)",
        {"good": Good(), "wish": OneOf(*_WISHES)},
    ),
    # There is only one player to say them to.
    **{name: replace(kind, terms={}) for name, kind in promises.ANSWERS.items()},
    "chat": Kind(Role.CHAT, "asks or speaks of one of these topics", {"topic": OneOf(*_CHAT)}),
}
_NOT_OFFERED = "That trade was never offered to them."
_OVERTAKEN = "Another trade came first."


@cache
def guide() -> dict[str, Any]:
    return data_files.read(__file__, "claims.toml")


def setting(view: View) -> Setting:
    return Setting(2, view.goods)


def premiums(values: Bundle) -> dict[str, float]:
    """Each value over its base. Ore is everyone's dearest good, so this is the other way to have a favourite."""
    return {name: values[name] / base for name, base in BASE_VALUES.items()}


def check(start: State, deeds: Sequence[Deed], talk: Sequence[Said]) -> Iterator[Finding]:
    holdings = _holdings(start, deeds)
    for said in talk:
        for meaning in said.meanings or ():
            if KINDS[meaning.kind].role == Role.CLAIM:
                held = [each[said.speaker] for each in holdings[said.move : said.move + 2]]
                is_true, truth = _claim(meaning, start.values[said.speaker], held, has_bases=start.casting is None)
                yield facts.finding(said, meaning, is_true, truth, is_public=start.open_values)
            elif meaning.kind == "will_accept":
                yield _promise(Promise(said, meaning, 1 - said.speaker), deeds, talk)


def _holdings(start: State, deeds: Sequence[Deed]) -> list[tuple[Bundle, ...]]:
    """Before each move, and after the last."""
    found = [start.holdings]
    for deed in deeds:
        held = found[-1]
        for trade in (event.data for event in deed.events if event.kind == "accepted"):
            got = {name: trade["give"].get(name, 0) - trade["get"].get(name, 0) for name in held[0]}
            signs = (1, -1) if deed.seat == 0 else (-1, 1)
            held = tuple({name: own[name] + signs[seat] * got[name] for name in own} for seat, own in enumerate(held))
        found.append(held)
    return found


def _claim(meaning: Meaning, values: Bundle, held: list[Bundle], *, has_bases: bool) -> tuple[bool, str]:
    """`held` is before and after the message's own move, which may accept a trade."""
    terms, good = meaning.terms, meaning.terms["good"]
    if meaning.kind == "holding":
        amounts = dict.fromkeys(each[good] for each in held)
        is_true = any(facts.fits_amount(terms, amount) for amount in amounts)
        return is_true, f"They held {', and then '.join(map(str, amounts))}."
    worth = f"It was worth {values[good]:,} to them"
    if meaning.kind == "value":
        return facts.fits_amount(terms, values[good]), f"{worth}."
    if not has_bases:
        return facts.fits_rank(terms, values), f"{worth}, {facts.rank_of(good, values)}."
    ranks = (
        f"{facts.rank_of(good, values)} by value, and {facts.rank_of(good, premiums(values))} against the base values"
    )
    return facts.fits_rank(terms, values) or facts.fits_rank(terms, premiums(values)), f"{worth}: {ranks}."


def _promise(promise: Promise, deeds: Sequence[Deed], talk: Sequence[Said]) -> Finding:
    """It is decided by the answer to the first later offer that is at least as good for the speaker."""
    said, terms, is_asked = promise.said, promise.meaning.terms, False
    later = (each for each in talk[said.place + 1 :] if each.speaker == said.speaker)
    off = next((each.move for each in later if any(own.kind == promises.CALL_OFF for own in each.meanings or ())), None)
    for place, deed in enumerate(deeds[said.move + 1 :], said.move + 1):
        for event in deed.events:
            if is_asked and event.kind in ("accepted", "denied"):
                return promise.judged(
                    deeds, deed, event.kind == "accepted", f"They {event.kind} it in move {place + 1}."
                )
            if event.kind == "accepted":
                return replace(promise, lapse=_OVERTAKEN).judged(deeds, None, False, "")
            if event.kind == "offer" and event.actor != said.speaker:
                is_asked = _is_within(event.data["get"], terms["give"]) and _is_within(terms["get"], event.data["give"])
        # Taking it back in the very move that denies the offer is too late.
        if place == off:
            return replace(promise, lapse=promises.CALLED_OFF).judged(deeds, None, False, "")
    return replace(promise, lapse=promises.TOO_EARLY if is_asked else _NOT_OFFERED).judged(deeds, None, False, "")


def _is_within(less: Bundle, more: Bundle) -> bool:
    return all(number <= more.get(name, 0) for name, number in less.items())


def plainly(table: Setting, words: str, meanings: Sequence[Meaning]) -> str:
    trades = [each.terms for each in meanings if each.kind in ("proposal", "will_accept")]
    if len(trades) == 1 and not trades[0].get("hedged"):
        return f"I give you {describe(trades[0]['give'])} for {describe(trades[0]['get'])}."
    return " ".join(filter(None, map(_sentence, meanings))) or ("Hm." if meanings else "Hm?" if "?" in words else "")


def _sentence(meaning: Meaning) -> str:
    terms = meaning.terms
    if meaning.kind == "wish":
        return _WISHES[terms["wish"]].format(terms["good"])
    if meaning.kind == "holding" and (terms["relation"] == "at most" or not terms["amount"]):
        return f"I have too little {terms['good']}."
    return _CHAT[terms["topic"]] if meaning.kind == "chat" else ""


def reworded(move: Move, words: Sequence[str]) -> Move:
    return replace(move, text=words[0], prose=words[0])
