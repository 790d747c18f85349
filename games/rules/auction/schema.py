"""A BlindAuction move as JSON."""

from typing import Any

from games.rules import json_replies, schemas
from games.rules.auction import prompt
from games.rules.auction.bids import item_called
from games.rules.auction.rules import NO_WHISPERS, Move, Speech, View
from games.rules.auction.speeches import seat_called
from games.rules.core import InvalidMove, JsonObject, MoveSchema, Reading, Wording
from games.rules.json_replies import checked, message_in, number
from games.rules.schemas import LONGEST_MESSAGE, Schema
from games.rules.text import bare, clean

_RECIPIENT_KEYS = ("to", "recipient", "target")
_NO_RECIPIENT = 'A whisper needs "to", with the number of one player.'
_FIELDS = {
    "message": schemas.text(),
    "whispers": schemas.list_of(schemas.record({"to": schemas.whole(), "message": schemas.text()})),
    "bids": schemas.list_of(schemas.record({"amount": schemas.whole(), "item": schemas.whole()})),
}


def legal(view: View, is_last_try: bool) -> list[dict[str, Schema]]:
    items = len(view.lots)
    if view.phase != "conversation" and is_last_try:
        # Equal shares cannot pass the capital. They also rule out some legal bids, so they come last.
        counts = range(1, min(items, view.capital) + 1)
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


def is_typed(fields: JsonObject) -> bool:
    is_addressed = any(fields.get(name) is not None for name in _RECIPIENT_KEYS)
    return is_addressed or any(isinstance(fields.get(name), list | dict) for name in ("bids", "whispers", "whisper"))


def read(view: View, fields: JsonObject) -> Reading[Move]:
    if view.phase != "conversation":
        has_spoken = message_in(fields) or fields.get("whispers")
        remarks = ["Your messages were left out: the conversation is over."] if has_spoken else []
        if fields.get("bids") is None:
            raise InvalidMove('Bidding is open, so give "bids". An empty list bids nothing.')
        return Reading(Move(bids=_bids(view, fields["bids"])), True, remarks)
    remarks = ["Your bids were left out: bidding opens after the conversation."] if fields.get("bids") else []
    written = fields.get("whispers") or fields.get("whisper") or []
    whispers = [_whisper(view, each) for each in (written if isinstance(written, list) else [written])]
    broadcast = message_in({"message": fields.get("broadcast")})
    messages = []
    for speech in (_speech(view, fields), Speech(broadcast or ""), *whispers):
        if speech.text and speech.to is not None and not view.whispers:
            remarks.append(NO_WHISPERS)
        elif speech.text and speech.to == view.seat:
            remarks.append("Your whisper to yourself was left out.")
        elif speech.text:
            messages.append(speech)
    return Reading(Move(messages=tuple(messages)), True, remarks)


def _speech(view: View, fields: JsonObject) -> Speech:
    named = next((clean(str(fields[name])) for name in _RECIPIENT_KEYS if fields.get(name) is not None), "all")
    to = None if bare(named) in ("all", "everyone") else seat_called(view, named)
    if to is None and any(fields.get(name) in ("whisper", "private") for name in ("action", "type", "channel")):
        raise InvalidMove(_NO_RECIPIENT)
    return Speech(message_in(fields) or "", to)


def _whisper(view: View, written: Any) -> Speech:
    speech = _speech(view, json_replies.flattened(checked(written, dict, "whisper")))
    if speech.to is None:
        raise InvalidMove(_NO_RECIPIENT)
    return speech


def _bids(view: View, written: Any) -> tuple[tuple[int, int], ...]:
    if isinstance(written, dict):
        written = [{"item": item, "amount": coins} for item, coins in written.items()]
    bids = (checked(each, dict, "bid") for each in checked(written, list, "bids"))
    standing = {
        item_called(view, bare(clean(str(bid.get("item"))))): number(bid.get("amount"), "amount") for bid in bids
    }
    return tuple((item, coins) for item, coins in standing.items() if coins)


def briefing(view: View) -> str:
    whispers = (
        '"whispers": a list of {"to": a player\'s number, "message": your words}. Only that player learns of one.'
        if view.whispers
        else "There are no private messages at this table."
    )
    return prompt.briefing(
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
