"""A Negotiation move as JSON."""

from typing import Any

from games.rules import schemas
from games.rules.core import InvalidMove, JsonObject, MoveSchema, Reading, Wording
from games.rules.negotiation import prompts
from games.rules.negotiation.rules import RESOURCES, Bundle, Goods, Move, Offer, Verdict, View, shortfall
from games.rules.reader.json_replies import checked, field_like, flattened, message_in, number, quoted
from games.rules.scenarios.mentions import mentions_of
from games.rules.schemas import LONGEST_MESSAGE, Schema
from games.rules.text import bare

_VERDICT_KEYS = ("verdict", "decision", "action", "move")
_OFFER = r"(?:(?:counter|new|my).?)?(?:offer|proposal|trade)|counter"
_SIDES = {"give": "give", "get": r"get|receive|want|request"}
_VERDICTS: dict[str, Verdict | None] = {
    **dict.fromkeys(("accept", "accepted"), "accept"),
    **dict.fromkeys(("deny", "denied", "reject", "decline", "counter"), "deny"),
    **dict.fromkeys(("", "none", "offer"), None),
}


def _fields(goods: Goods) -> dict[str, Schema]:
    side = schemas.record(dict.fromkeys(goods, schemas.whole()))
    return {
        "verdict": schemas.one_of(("accept", "deny", "none")),
        "offer": schemas.either(schemas.NULL, schemas.record({"give": side, "get": side})),
        "message": schemas.text(),
    }


def legal(view: View, is_last_try: bool) -> list[dict[str, Schema]]:
    message = {"message": schemas.text(LONGEST_MESSAGE)} if view.talk else {}
    if view.offer is None:
        return [{"offer": _offers_from(view.holdings)} | message]
    left: dict[str, Bundle] = {"deny": view.holdings}
    if not shortfall(view.offer.give, view.holdings):
        give, get = view.offer.give, view.offer.get
        left["accept"] = {name: held - give.get(name, 0) + get.get(name, 0) for name, held in view.holdings.items()}
    return [{"verdict": schemas.one_of([word]), "offer": _offers_from(held)} | message for word, held in left.items()]


def _offers_from(holdings: Bundle) -> Schema:
    give = {name: schemas.whole(1, held) for name, held in holdings.items() if held}
    get = dict.fromkeys(holdings, schemas.whole(1))
    offers = [schemas.record({"give": _some_of(give), "get": _some_of(get)})] if give else []
    return schemas.either(*offers, schemas.NULL)


def _some_of(quantities: dict[str, Schema]) -> Schema:
    """At least one of them. Grammars have no minProperties, so each takes its turn at being required."""
    return schemas.either(*(schemas.record({name: first}, quantities) for name, first in quantities.items()))


def is_typed(fields: JsonObject) -> bool:
    has_terms = any(isinstance(field_like(fields, name), dict) for name in (_OFFER, *_SIDES.values()))
    return has_terms or isinstance(fields.get("accept"), bool)


def read(view: View, fields: JsonObject) -> Reading[Move]:
    message, verdict = message_in(fields) or "", _verdict(fields)
    if view.offer and verdict is None and not view.implicit_deny:
        raise InvalidMove('An offer is open, so "verdict" must be "accept" or "deny".')
    # With nothing to answer, "accept": false is a field that had to be filled in.
    verdict = verdict if view.offer or verdict == "accept" else None
    return Reading(Move(message, message, verdict, _offer(fields, view.goods)), True)


def _verdict(fields: JsonObject) -> Verdict | None:
    given: set[Verdict | None] = set()
    if fields.get("accept") is not None:
        given.add("accept" if checked(fields["accept"], bool, "accept") else "deny")
    for name in _VERDICT_KEYS:
        word = bare(checked(fields.get(name) or "", str, name))
        if word not in _VERDICTS:
            raise InvalidMove(f'"{name}" must be "accept", "deny" or "none", not {quoted(fields[name])}.')
        given.add(_VERDICTS[word])
    if given >= {"accept", "deny"}:
        raise InvalidMove("Your move both accepts and denies. Give one verdict.")
    return next(filter(None, given), None)


def _offer(fields: JsonObject, goods: Goods) -> Offer | None:
    written = field_like(fields, _OFFER)
    terms = flattened(checked(written, dict, "offer")) if written else fields
    if written and not terms.keys() & _SIDES.keys():
        raise InvalidMove('"offer" needs "give" and "get".')
    give, get = (_bundle(field_like(terms, names) or {}, side, goods) for side, names in _SIDES.items())
    if bool(give) != bool(get):
        raise InvalidMove(f"An offer needs something that you {'get' if give else 'give'}.")
    return Offer(give, get) if give else None


def _bundle(written: Any, side: str, goods: Goods) -> Bundle:
    bundle, mentions = dict.fromkeys(goods, 0), mentions_of(goods)
    for word, quantity in checked(written, dict, side).items():
        if (name := mentions.called(word) or mentions.called(bare(word))) is None:
            raise InvalidMove(f"{quoted(word)} is not a resource. Choose from: {', '.join(goods)}.")
        bundle[name] += number(quantity, name)
    return {name: quantity for name, quantity in bundle.items() if quantity}


def briefing(view: View) -> str:
    talk = (
        '"message": what you say to your opponent.'
        if view.talk
        else "There is no talk: only offers and verdicts reach your opponent."
    )
    return prompts.briefing(
        view,
        f"""\
The fields of a move:
  "verdict": "accept" makes the trade that is on offer, and "deny" turns it down. With no offer, it is "none".
  "offer": null, or {{"give": {{resource: quantity}}, "get": {{resource: quantity}}}} to propose a trade.
  {talk}""",
    )


def request(view: View) -> str:
    if view.offer is None:
        return f"{prompts.status(view)} No offer is open, and you may make one."
    return f"{prompts.status(view)} {prompts.open_offer(view.offer)} Accept or deny it; you may add a counter-offer."


MOVE_SCHEMA = MoveSchema(
    _fields(RESOURCES), legal, is_typed, read, Wording(briefing, request), lambda view: _fields(view.goods)
)
