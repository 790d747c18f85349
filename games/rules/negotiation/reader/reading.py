"""Reads a Negotiation move from free text, or from a form, and writes one as text."""

from dataclasses import asdict

from games.rules.core import Fields, InvalidMove, JsonObject, Reading
from games.rules.negotiation.reader import doubts
from games.rules.negotiation.reader.clauses import Stance
from games.rules.negotiation.reader.intent import Intent, is_only_a_command, tokens_in
from games.rules.negotiation.rules import RESOURCES, Bundle, Move, Offer, Verdict, View, describe
from games.rules.reader import unbracketed
from games.rules.text import amount, typed


def read_text(view: View, text: str, is_marked: bool) -> Reading[Move]:
    text = unbracketed.in_json(text, is_only_a_command)
    source, tokens = text, tokens_in(text)
    if not tokens and (rewritten := unbracketed.in_closing_lines(text, is_only_a_command)):
        source, tokens = rewritten, tokens_in(rewritten)
    intent = Intent(source, tokens, view.offer)
    move = Move(text, intent.prose(), intent.verdict, intent.offer)
    return Reading(move, bool(move.verdict or move.offer), intent.remarks, _doubt(view, intent, move))


def _doubt(view: View, intent: Intent, move: Move) -> str:
    if view.offer and not move.verdict:
        hedged = {(token.word, token.stance) for token in intent.tokens}
        # Counting these as Deny could be the opposite of what was meant.
        is_unclear = hedged & {("deny", Stance.NEGATED), ("accept", Stance.WEIGHED)}
        asks_for_nothing = ("accept", Stance.ASKED) in hedged and not move.offer
        if is_unclear or asks_for_nothing or doubts.seems_to_accept(intent.without_tokens()):
            return doubts.NO_VERDICT
    return "" if move.offer else doubts.unread_offer(view, intent.without_tokens())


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
    bundle = {name: amount(typed(fields, field) or "0", name, field) for name, field in entries}
    return {name: quantity for name, quantity in bundle.items() if quantity}


def write(view: View, move: Move) -> tuple[str, JsonObject]:
    verdict = f"[{move.verdict.title()}]" if move.verdict else ""
    offer = f"[Offer: {describe(move.offer.give)} -> {describe(move.offer.get)}]" if move.offer else ""
    fields = {"accept": move.verdict == "accept", "offer": move.offer and asdict(move.offer), "message": move.prose}
    return " ".join(filter(None, (move.prose, verdict, offer))), fields
