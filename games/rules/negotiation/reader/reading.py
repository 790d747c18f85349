"""Reads a Negotiation move from free text, or from a form, and writes one as text."""

from dataclasses import asdict, replace
from functools import partial

from games.rules.core import Fields, InvalidMove, JsonObject, Reading
from games.rules.negotiation.reader import doubts
from games.rules.negotiation.reader.clauses import Stance
from games.rules.negotiation.reader.intent import Intent, is_only_a_command, tokens_in
from games.rules.negotiation.rules import RESOURCES, Bundle, Move, Offer, Verdict, View, describe
from games.rules.reader import unbracketed
from games.rules.scenarios.mentions import Masks
from games.rules.text import amount, typed


def read_text(view: View, text: str, is_marked: bool) -> Reading[Move]:
    if view.goods == RESOURCES:
        return _read(view, unbracketed.in_json(text, partial(is_only_a_command, RESOURCES)))
    masks = Masks(view.goods)
    text = unbracketed.in_json(text, lambda words: is_only_a_command(view.goods, masks.on(words)))
    try:
        found = _read(view, masks.on(text))
    except InvalidMove as invalid:
        raise InvalidMove(masks.off(invalid.cause)) from None
    move = replace(found.move, text=text, prose=masks.off(found.move.prose))
    return replace(found, move=move, doubt=masks.off(found.doubt))


def _read(view: View, text: str) -> Reading[Move]:
    source, tokens = text, tokens_in(text)
    if not tokens and (rewritten := unbracketed.in_closing_lines(text, partial(is_only_a_command, view.goods))):
        source, tokens = rewritten, tokens_in(rewritten)
    intent = Intent(source, tokens, view)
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
    give, get = _bundle(view, fields, "give"), _bundle(view, fields, "get")
    offer = Offer(give, get) if give or get or action == "counter" else None
    verdict: Verdict = "accept" if fields.get("accept-first") else "deny"
    return Move(text, text, verdict if view.offer else None, offer)


def _bundle(view: View, fields: Fields, side: str) -> Bundle:
    entries = ((name, f"{side}-{name}") for name in view.goods)
    bundle = {name: amount(typed(fields, field) or "0", name, field) for name, field in entries}
    return {name: quantity for name, quantity in bundle.items() if quantity}


def as_form(view: View, move: Move) -> Fields:
    fields = {"say-all": move.prose if view.talk else "", "action": "send"}
    if move.offer:
        terms = asdict(move.offer).items()
        fields |= {f"{side}-{name}": str(quantity) for side, bundle in terms for name, quantity in bundle.items()}
    if view.offer and move.offer:
        fields |= {"action": "counter", "accept-first": "on" if move.verdict == "accept" else ""}
    elif view.offer:
        fields["action"] = move.verdict or "deny"
    return fields


def write(view: View, move: Move) -> tuple[str, JsonObject]:
    verdict = f"[{move.verdict.title()}]" if move.verdict else ""
    offer = f"[Offer: {describe(move.offer.give)} -> {describe(move.offer.get)}]" if move.offer else ""
    fields = {"accept": move.verdict == "accept", "offer": move.offer and asdict(move.offer), "message": move.prose}
    return " ".join(filter(None, (move.prose, verdict, offer))), fields
