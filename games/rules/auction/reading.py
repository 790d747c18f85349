"""Reads a BlindAuction move from free text, or from a form."""

import re

from games.rules.auction.rules import Move, Speech, View
from games.rules.commands import Command, find_commands, heads, text_between
from games.rules.core import Fields, InvalidMove
from games.rules.text import DIGIT, bare, excerpt, typed, whole_number, without_remarks

_HEADS = heads(broadcast="broadcast", whisper="whisper", bid="bid")
_RECIPIENT = re.compile(r"(?:to ?)?(?:(?:player|seat|p) ?)?#?(\d{1,9})")
_RECIPIENT_WITHOUT_COLON = re.compile(r"\s*+((?:to\s*+)?(?:player\s*+)?\d++)(?:,|\s++-)?\s(.*)", re.I | re.S)
_COINS = r"\$? ?(?P<amount>[^ :]+?) ?(?:coins?|gold|\$)? ?\.?"
_BID_FORMS = (
    re.compile(rf"(?P<item>.{{1,90}}) ?: ?{_COINS}"),
    re.compile(rf"(?=\$?\d){_COINS} (?P<item>(?:on|for) [^:]{{1,90}})"),
    re.compile(rf"(?P<item>[^:]{{1,90}}) (?:for|at|=) {_COINS}"),
)
_LONGEST_BID = 200
_ITEM_LEAD = re.compile(r"^(?:(?:on|for)(?: |(?=item|\d)))?")
_ITEM_NUMBER = re.compile(r"(?:item ?)?#?(-?\d{1,9})(?: ?[:,–-]? (?P<name>.+))?")


def read_text(view: View, text: str) -> tuple[Move, list[str]]:
    found = find_commands(text, _HEADS)
    commands = [command for command in found if command.word != "bid" or DIGIT.search(command.body)]
    for command in commands:
        if not command.closed:
            raise InvalidMove(f"The command {excerpt(text[command.start : command.end])} is never closed with ].")
    bids = [command for command in commands if command.word == "bid"]

    remarks = []
    if len(commands) < len(found) and not bids:
        remarks.append("No bid was read: a bid needs an amount in digits.")
    if view.phase == "conversation":
        if bids:
            remarks.append("Your bids were left out: bidding opens after the conversation.")
        return Move(messages=_messages(view, text, commands, remarks)), remarks
    if len(bids) < len(commands):
        remarks.append("Your messages were left out: the conversation is over.")
    amounts = dict(_bid(view, command.body) for command in bids)
    return Move(bids=tuple((item, whole_number(amount, "A bid")) for item, amount in amounts.items())), remarks


def _messages(view: View, text: str, commands: list[Command], remarks: list[str]) -> tuple[Speech, ...]:
    messages = []
    for command, following in zip(commands, [*commands[1:], None], strict=False):
        if command.word == "bid":
            continue
        if command.word == "whisper":
            speech = _whisper(view, command.body)
        else:
            said = command.body if command.body.strip() else text_between(text, command, following)
            speech = Speech(said.strip().removeprefix(":").strip())
        if speech.to == view.seat:
            remarks.append("Your whisper to yourself was left out.")
        elif not speech.text:
            remarks.append("A message with no text inside its brackets was left out.")
        else:
            messages.append(speech)
    return tuple(messages)


def _whisper(view: View, body: str) -> Speech:
    if not body.strip():
        return Speech("")
    recipient, colon, said = body.partition(":")
    if not colon and (parts := _RECIPIENT_WITHOUT_COLON.fullmatch(body)):
        recipient, said = parts.groups()
    match = _RECIPIENT.fullmatch(bare(recipient))
    if not match or int(match[1]) >= view.seats:
        raise InvalidMove(
            f"A whisper goes to one player, numbered 0 to {view.seats - 1}; {excerpt(recipient)} is not one."
        )
    return Speech(said.strip(), int(match[1]))


def _bid(view: View, body: str) -> tuple[int, str]:
    terms = bare(without_remarks(body)).removeprefix(":").strip()
    if len(terms) <= _LONGEST_BID:
        for form in _BID_FORMS:
            if match := form.fullmatch(terms):
                return _item(view, _ITEM_LEAD.sub("", match["item"].strip())), match["amount"]
    raise InvalidMove(f"The bid {excerpt(body)} is unreadable. Write each bid like [Bid on Item 0: 250].")


def _item(view: View, words: str) -> int:
    names = [bare(without_remarks(lot.name)) for lot in view.lots]
    match = _ITEM_NUMBER.fullmatch(words)
    if match and (item := int(match[1])) in range(len(names)) and match["name"] in (None, names[item]):
        return item
    for name in (words, words.removeprefix("the "), words.removeprefix("item ")):
        if names.count(name) == 1:
            return names.index(name)
    raise InvalidMove(f"There is no item {excerpt(words)}. Items are 0 to {len(names) - 1}.")


def read_form(view: View, fields: Fields) -> Move:
    if view.phase == "conversation":
        threads = {"all": None} | {str(seat): seat for seat in range(view.seats) if seat != view.seat}
        drafts = (Speech(typed(fields, f"say-{thread}"), to) for thread, to in threads.items())
        return Move(messages=tuple(speech for speech in drafts if speech.text))
    entries = ((lot.item, typed(fields, f"bid-{lot.item}")) for lot in view.lots)
    return Move(bids=tuple((item, whole_number(entry, "A bid", f"bid-{item}")) for item, entry in entries if entry))
