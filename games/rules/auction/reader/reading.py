"""Reads a BlindAuction move from free text, or from a form, and writes one as text."""

import re
from functools import partial

from games.rules.auction.reader import schema, speeches
from games.rules.auction.reader.bids import is_only_a_bid, read_bid, unmeant_bid, unread_bids
from games.rules.auction.rules import Move, Speech, View
from games.rules.core import Fields, InvalidMove, JsonObject, Reading
from games.rules.reader import json_replies, unbracketed
from games.rules.reader.commands import Command, find_commands, heads, outside
from games.rules.text import DIGIT, amount, excerpt, typed, whole_number

_HEADS = heads(broadcast="broadcast", whisper=r"whisper|(?:private(?:ly)?|dm)(?= to\b)", bid="bid")


def read_text(view: View, text: str, is_marked: bool) -> Reading[Move]:
    is_talk = view.phase == "conversation"
    is_command = speeches.is_only_a_message if is_talk else partial(is_only_a_bid, view)
    text = unbracketed.in_json(text, is_command, partial(_as_speech, text) if is_talk else str)
    commands, mentions = _commands_and_mentions(text)
    with_brackets = unbracketed.in_closing_lines if is_talk else unbracketed.in_any_lines
    if not commands and (rewritten := with_brackets(text, is_command)):
        text = rewritten
        commands, mentions = _commands_and_mentions(text)
    for command in commands:
        if not command.closed:
            raise InvalidMove(f"The command {excerpt(text[command.start : command.end])} is never closed with ].")
    bids = [command for command in commands if command.word == "bid"]

    remarks = []
    if not bids and any(mention.word == "bid" for mention in mentions):
        remarks.append("No bid was read: a bid needs an amount in digits.")
    if is_talk:
        if bids:
            remarks.append("Your bids were left out: bidding opens after the conversation.")
        messages = speeches.read_messages(view, text, commands, remarks)
        if not messages and any(mention.word != "bid" for mention in mentions):
            remarks.append(speeches.only_mentioned(view))
        doubt = speeches.unread_message(view, text, commands, mentions, is_marked=is_marked)
        return Reading(Move(messages=messages), bool(commands), remarks, doubt)
    if len(bids) < len(commands):
        remarks.append("Your messages were left out: the conversation is over.")
    standing = {item: (coins, command) for command in bids for item, coins in [read_bid(view, command.body)]}
    move = Move(bids=tuple((item, whole_number(coins, "A bid")) for item, (coins, _) in standing.items()))
    doubt = unread_bids(view, outside(text, commands), standing)
    return Reading(move, bool(commands), remarks, doubt or unmeant_bid(text, [bid for _, bid in standing.values()]))


def _as_speech(reply: str, message: str) -> str:
    """A JSON object's message is to everyone, unless something in the reply hints that it was meant to be private."""
    if find_commands(message, _HEADS):
        return message
    found = json_replies.find(reply)
    assert found
    # Of a broken object, the recipient may be the part that was lost.
    is_unsure = found.is_broken and re.search(r"(?i)whisper|private|recipient|target|to\W?\s*+:", reply)
    is_private = is_unsure or schema.is_meant_privately(json_replies.flattened(found.fields))
    return '"whisper"' if is_private else f"[Broadcast] {message}"


def _commands_and_mentions(text: str) -> tuple[list[Command], list[Command]]:
    commands: list[Command] = []
    mentions: list[Command] = []
    for command in find_commands(text, _HEADS):
        if command.word == "bid":
            is_mention = not DIGIT.search(command.body)
        else:
            is_mention = speeches.is_mention(text, command, commands[-1] if commands else None)
        (mentions if is_mention else commands).append(command)
    return commands, mentions


def read_form(view: View, fields: Fields) -> Move:
    if view.phase == "conversation":
        threads = {"all": None} | {str(seat): seat for seat in range(view.seats) if seat != view.seat}
        drafts = (Speech(typed(fields, f"say-{thread}"), to) for thread, to in threads.items())
        return Move(messages=tuple(speech for speech in drafts if speech.text))
    entries = ((lot.item, typed(fields, f"bid-{lot.item}")) for lot in view.lots)
    amounts = ((item, amount(entry, "A bid", f"bid-{item}")) for item, entry in entries if entry)
    return Move(bids=tuple((item, coins) for item, coins in amounts if coins))


def as_form(view: View, move: Move) -> Fields:
    fields = {f"bid-{item}": str(coins) for item, coins in move.bids}
    for speech in move.messages:
        name = f"say-{'all' if speech.to is None else speech.to}"
        fields[name] = f"{fields[name]}\n{speech.text}" if name in fields else speech.text
    return fields


def write(view: View, move: Move) -> tuple[str, JsonObject]:
    if view.phase != "conversation":
        bids = [{"amount": coins, "item": item} for item, coins in move.bids]
        return " ".join(f"[Bid on Item {item}: {coins}]" for item, coins in move.bids), {"bids": bids}
    commands = (
        f"[{'Broadcast' if each.to is None else f'Whisper to {each.to}'}: {each.text}]" for each in move.messages
    )
    whispers = [{"to": each.to, "message": each.text} for each in move.messages if each.to is not None]
    message = "\n".join(each.text for each in move.messages if each.to is None)
    # With an empty list, the message would be searched for commands. An empty whisper says nothing.
    return "\n".join(commands), {"message": message, "whispers": whispers or [{"to": view.seat, "message": ""}]}
