"""Reads a Negotiation move from free text, or from a form."""

import re

from games.rules.commands import Command, find_commands, heads, text_between
from games.rules.core import Fields, InvalidMove
from games.rules.negotiation.rules import RESOURCES, Bundle, Move, Offer, Verdict, View
from games.rules.negotiation.terms import read_terms, starts_with_terms
from games.rules.text import DIGIT, bare, typed, whole_number

_HEADS = heads(
    offer=r"(?:counter\s*+-?\s*+)?offer",
    accept=r"accept(?:ed)?",
    deny=r"deny|denied|denial|reject(?:ed)?|declined?",
)
_AFTER_VERDICT = re.compile(r"(?:(?:the |this |your )?offer ?)?[.!]?")


def read_text(view: View, text: str) -> tuple[Move, list[str]]:
    found = find_commands(text, _HEADS)
    commands: list[Command] = []
    verdicts: set[Verdict] = set()
    terms: tuple[str, bool] | None = None
    mentioned = False
    for command, following in zip(found, [*found[1:], None], strict=False):
        if command.word != "offer":
            if not (command.closed and _AFTER_VERDICT.fullmatch(bare(command.body.partition(":")[0]))):
                continue
            verdicts.add("accept" if command.word == "accept" else "deny")
        elif DIGIT.search(command.body):
            terms = command.body, command.closed
        elif not bare(command.body).strip(": ") and starts_with_terms(after := text_between(text, command, following)):
            terms = after, False
        else:
            mentioned = True
            continue
        commands.append(command)

    if len(verdicts) > 1 and view.offer:
        raise InvalidMove("You both accepted and denied the offer. Give one verdict.")
    offer = read_terms(terms[0], bracketed=terms[1]) if terms else None
    remarks = ["No offer was read: an offer needs quantities in digits."] if mentioned and not offer else []
    return Move(text, _prose(text, commands), min(verdicts, default=None), offer), remarks


def _prose(text: str, commands: list[Command]) -> str:
    if not commands:
        return text
    parts = [text_between(text, None, commands[0])]
    for command, following in zip(commands, [*commands[1:], None], strict=True):
        if command.word != "offer":
            parts.append(command.body.partition(":")[2])
        parts.append(text_between(text, command, following))
    return " ".join(filter(None, map(str.strip, parts)))


def read_form(view: View, fields: Fields) -> Move:
    """`action` is accept, deny, counter (a verdict and an offer), or send (offer if one is filled in)."""
    text, action = typed(fields, "say-all"), fields.get("action")
    if action == "accept":
        return Move(text, text, "accept")
    if action == "deny":
        return Move(text, text, "deny")
    if view.offer and action != "counter":
        raise InvalidMove("Answer the open offer: accept, deny or counter it.", "verdict")
    give, get = _bundle(fields, "give"), _bundle(fields, "get")
    offer = Offer(give, get) if give or get or action == "counter" else None
    verdict: Verdict = "accept" if fields.get("accept-first") else "deny"
    return Move(text, text, verdict if view.offer else None, offer)


def _bundle(fields: Fields, side: str) -> Bundle:
    entries = ((name, f"{side}-{name}") for name in RESOURCES)
    bundle = {name: whole_number(typed(fields, field) or "0", name, field) for name, field in entries}
    return {name: quantity for name, quantity in bundle.items() if quantity}
