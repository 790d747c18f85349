"""Reads a Negotiation move from free text, or from a form."""

import re

from games.rules.commands import find_commands, heads, text_between
from games.rules.core import Fields, InvalidMove
from games.rules.negotiation.rules import RESOURCES, Bundle, Move, Offer, Verdict, View
from games.rules.negotiation.terms import read_terms, starts_with_terms
from games.rules.text import DIGIT, bare, typed, whole_number, without_remarks

_HEADS = heads(
    offer=r"(?:counter\s*+-?\s*+)?offer",
    accept=r"accept(?:ed)?",
    deny=r"deny|denied|denial|reject(?:ed)?|declined?",
)
_AFTER_VERDICT = re.compile(r"(?:(?:the |this |your )?offer ?)?[.!]?")


def read_text(view: View, text: str) -> tuple[Move, list[str]]:
    found = find_commands(text, _HEADS)
    verdict: Verdict | None = None
    terms: tuple[str, bool] | None = None
    mentioned = False
    # What is said around the commands, and the last command that it was gathered up to.
    prose: list[str] = []
    previous = None
    for index, command in enumerate(found):
        body, remark = command.body, ""
        if command.word != "offer":
            head, _, remark = body.partition(":")
            if not command.closed or (head and not _AFTER_VERDICT.fullmatch(bare(without_remarks(head)))):
                continue
            if verdict and verdict != command.word and view.offer:
                raise InvalidMove("You both accepted and denied the offer. Give one verdict.")
            verdict = "accept" if command.word == "accept" else "deny"
        elif DIGIT.search(body):
            terms = body, command.closed
        else:
            after = text_between(text, command, found[index + 1] if index + 1 < len(found) else None)
            if bare(body).strip(": ") or not starts_with_terms(after):
                mentioned = True
                continue
            terms = after, False
        prose.append(text_between(text, previous, command))
        if remark:
            prose.append(remark)
        previous = command
    if previous is None or previous.end < len(text):
        prose.append(text_between(text, previous, None))

    offer = read_terms(terms[0], bracketed=terms[1]) if terms else None
    remarks = ["No offer was read: an offer needs quantities in digits."] if mentioned and not offer else []
    spoken = prose[0].strip() if len(prose) == 1 else " ".join(filter(None, map(str.strip, prose)))
    return Move(text, spoken, verdict, offer), remarks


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
