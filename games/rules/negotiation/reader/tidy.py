"""Reads a move that is written just as the briefing asks, in one step. Bots' moves and most marked ones are."""

import re

from games.rules.negotiation.rules import RESOURCES, Bundle, Move, Offer, Verdict

_AMOUNT = rf"[1-9][0-9]{{0,3}} (?:{'|'.join(RESOURCES)})"
_SIDE = rf"{_AMOUNT}(?:, {_AMOUNT})*+"
# The talk ends its sentence, so it cannot negate a verdict. With no brackets or markup, it holds no command.
_TIDY = re.compile(
    r"(?P<talk>[A-Za-z0-9 ,.:;!?'-]*+)(?:(?<![^ ])(?<![^.!?] )\[(?P<verdict>Accept|Deny)\] ?)?"
    rf"(?:\[Offer: (?P<give>{_SIDE}) -> (?P<get>{_SIDE})\])?"
)
_VERDICTS: dict[str | None, Verdict | None] = {"Accept": "accept", "Deny": "deny", None: None}


def tidy_move(text: str, *, is_answer: bool) -> Move | None:
    """None for any other reply. Where this gives a move, the full reader gives the same."""
    found = _TIDY.fullmatch(text)
    if found is None:
        return None
    talk, verdict, give, get = found.groups()
    if talk.endswith("'") or not (verdict or (give and not is_answer)):
        return None
    return Move(text, talk.strip(), _VERDICTS[verdict], Offer(_bundle(give), _bundle(get)) if give else None)


def _bundle(side: str) -> Bundle:
    bundle: Bundle = {}
    for amount in side.split(", "):
        quantity, name = amount.split(" ")
        bundle[name] = bundle.get(name, 0) + int(quantity)
    return bundle
