"""A BlindAuction move as JSON."""

import re
from typing import Any

from games.rules import schemas
from games.rules.auction import prompts
from games.rules.auction.reader.bids import item_called, numbered
from games.rules.auction.reader.speeches import seat_called
from games.rules.auction.rules import NO_WHISPERS, Move, Speech, View
from games.rules.core import InvalidMove, JsonObject, MoveSchema, Reading, Wording
from games.rules.reader.json_replies import checked, field_like, flattened, message_in, number
from games.rules.schemas import LONGEST_MESSAGE, Schema
from games.rules.text import bare, clean

_RECIPIENT = r"to|recipient.*|target(?:.?(?:player|seat|id).*)?|(?:whisper|private|send|dm).?to|to.(?:player|seat|id).*"
_BIDS, _WHISPERS = r"\w*bids", r"whispers?|private.?messages"
_NO_RECIPIENT = 'A whisper needs "to", with the number of one player.'
# More would make too large a grammar.
_MOST_SHARES = 12
_FIELDS = {
    "message": schemas.text(),
    "whispers": schemas.list_of(schemas.record({"to": schemas.whole(), "message": schemas.text()})),
    "bids": schemas.list_of(schemas.record({"amount": schemas.whole(), "item": schemas.whole()})),
}


def legal(view: View, is_last_try: bool) -> list[dict[str, Schema]]:
    items = len(view.lots)
    if view.phase != "conversation" and is_last_try:
        # Equal shares cannot pass the capital. They also rule out some legal bids, so they come last.
        counts = range(1, min(items, view.capital, _MOST_SHARES) + 1)
        return [{"bids": schemas.either(*(_bids_up_to(view.capital // count, count, items) for count in counts))}]
    if view.phase != "conversation":
        # No schema can add the bids up, so their total is checked only when the move is played.
        return [{"bids": _bids_up_to(view.capital, items, items)}]
    fields = {"message": schemas.text(LONGEST_MESSAGE)}
    if view.whispers:
        others = [seat for seat in range(view.seats) if seat != view.seat]
        whisper = schemas.record({"to": schemas.one_of(others), "message": schemas.text(LONGEST_MESSAGE)})
        fields["whispers"] = schemas.list_of(whisper, len(others))
    return [fields]


def _bids_up_to(coins: int, count: int, items: int) -> Schema:
    # With the item first, a small model copies out its list of values, whatever they add up to.
    bid = {"amount": schemas.whole(1, coins), "item": schemas.one_of(range(items))}
    return schemas.list_of(schemas.record(bid), count)


def is_meant_privately(fields: JsonObject) -> bool:
    """By any hint, since a whisper that is taken for a broadcast cannot be called back."""
    kinds = (str(fields.get(name)).lower() for name in ("action", "type", "kind", "mode", "channel", "visibility"))
    is_marked = any(re.fullmatch(r"(?:whisper|private|dm)(?: to .*)?", kind) for kind in kinds)
    return is_marked or field_like(fields, r"(?:is.?)?(?:private|whisper)") is True or _recipient(fields) is not None


def is_typed(fields: JsonObject) -> bool:
    lists = (field_like(fields, name) for name in (_BIDS, _WHISPERS))
    return _recipient(fields) is not None or any(isinstance(each, list | dict) for each in lists)


def read(view: View, fields: JsonObject) -> Reading[Move]:
    bids, written = field_like(fields, _BIDS), field_like(fields, _WHISPERS)
    if view.phase != "conversation":
        remarks = ["Your messages were left out: the conversation is over."] if message_in(fields) or written else []
        if bids is None and fields.get("bids") is None:
            raise InvalidMove('Bidding is open, so give "bids". An empty list bids nothing.')
        return Reading(Move(bids=_bids(view, bids or [])), True, remarks)
    remarks = ["Your bids were left out: bidding opens after the conversation."] if bids else []
    listed = written if isinstance(written, list) else [written] if isinstance(written, dict | str) else []
    whispers = [_speech(view, flattened(checked(each, dict, "whisper")), is_whisper=True) for each in listed]
    broadcast = Speech(message_in({"message": fields.get("broadcast")}) or "")
    messages = []
    for speech in (_speech(view, fields, is_whisper=is_meant_privately(fields)), broadcast, *whispers):
        if speech.text and speech.to is not None and not view.whispers:
            remarks.append(NO_WHISPERS)
        elif speech.text and speech.to == view.seat:
            remarks.append("Your whisper to yourself was left out.")
        elif speech.text:
            messages.append(speech)
    return Reading(Move(messages=tuple(messages)), True, remarks)


def _recipient(fields: JsonObject) -> str | None:
    named = field_like(fields, _RECIPIENT)
    return None if named is None or str(named).lower() in ("all", "everyone") else clean(str(named))


def _speech(view: View, fields: JsonObject, *, is_whisper: bool) -> Speech:
    if not is_whisper:
        return Speech(message_in(fields) or "")
    if (named := _recipient(fields)) is None:
        raise InvalidMove(_NO_RECIPIENT)
    return Speech(message_in(fields) or "", seat_called(view, named))


def _bids(view: View, written: Any) -> tuple[tuple[int, int], ...]:
    if isinstance(written, dict):
        written = [{"item": item, "amount": coins} for item, coins in written.items()]
    standing = {}
    for bid in (flattened(checked(each, dict, "bid")) for each in checked(written, list, "bids")):
        item = item_called(view, bare(numbered(view, clean(str(field_like(bid, r"item.*|lot"))))))
        standing[item] = number(field_like(bid, r"(?:bid.?)?amount|bid|coins"), "amount")
    return tuple((item, coins) for item, coins in standing.items() if coins)


def briefing(view: View) -> str:
    whispers = (
        '"whispers": a list of {"to": a player\'s number, "message": your words}. Only that player learns of one.'
        if view.whispers
        else "There are no private messages at this table."
    )
    return prompts.briefing(
        view,
        f"""\
The fields of a move:
  "message": what you say to everyone, during the talk.
  {whispers}
  "bids": a list of {{"amount": whole coins, "item": an item's number}}, once bidding has opened.
An empty field says nothing, or bids nothing.""",
    )


def request(view: View) -> str:
    if view.phase == "conversation":
        return f"Round {view.round} of {view.rounds}: your turn to talk."
    return f"Submit all your bids now, or none. They may total at most your {view.capital} coins."


MOVE_SCHEMA = MoveSchema(_FIELDS, legal, is_typed, read, Wording(briefing, request))
