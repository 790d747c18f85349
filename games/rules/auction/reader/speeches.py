"""Reads BlindAuction's broadcasts and whispers from text, and notices those that it could not read."""

import re

from games.rules.auction.prompts import ways_to_speak
from games.rules.auction.rules import NO_WHISPERS, Speech, View
from games.rules.core import InvalidMove
from games.rules.reader.commands import Command, outside, text_between
from games.rules.text import bare, excerpt

_RECIPIENT = re.compile(r"(?:to ?)?(?:(?:player|seat|p) ?)?#?(\d{1,9})")
_RECIPIENT_WITHOUT_COLON = re.compile(r"\s*+((?:to\s*+)?(?:player\s*+)?\d++)(?:,|\s++-)?\s++(\S.*)", re.I | re.S)
# How far to look before a command, which keeps reading linear.
_REACH = 60
_WRAPPING = r"(?>(?:\\(?:boxed|text|textbf)\{|\\[\[\]]|[ \t*_`\"'“”‘’$\\{}>#•,;-])*)"
_LINE_START = re.compile(rf"(?:\d{{1,2}}[.)])?{_WRAPPING}")
_SENTENCE_START = re.compile(rf"[.!?:]{_WRAPPING}\Z")
_SPOKEN_OF = re.compile(
    rf"\b(?:to|a|the|my|your|no|not|use|using|via|by|with|can|may|will|please|just|or|and|\w+n['’]t){_WRAPPING}\Z", re.I
)
_IS_SUBJECT = re.compile(r"` (?:is|would|will|might|could|seems)\b")
_SPEECH_FOLLOWS = re.compile(r"[*`]*+(?::| ++[A-Z\"“])")
_UNBRACKETED = r"(?:broadcast(?: to (?:all|everyone))?|whisper(?: to)? (?:player ?)?\d{1,9})"
_ONLY_A_MESSAGE = re.compile(rf"{_UNBRACKETED}\s*+[:：]\s*+\S.*", re.IGNORECASE | re.DOTALL)
_LIKE_A_MESSAGE = re.compile(
    rf"^[ *#(<-]*+{_UNBRACKETED}\**+:\**+\s*+\S.*|\"(?:broadcast|whisper)s?\"", re.IGNORECASE | re.MULTILINE
)
_LEADING_COLON = re.compile(r"\A:(?:\*\*(?= ))?")
_TO_ALL = re.compile(r"\s*+to (?:all|everyone)\s*+(?=:|\Z)", re.IGNORECASE)
_SILENCE = re.compile(
    r"\W*+(?:i (?:will )?)?(?:pass|skip|wait|none|nothing|silen|no |say nothing|stay|remain).{0,40}|\W*"
)


def _how(view: View) -> str:
    return f"To be heard, write {ways_to_speak(view)}."


def only_mentioned(view: View) -> str:
    return f"No message was read: a command in mid-sentence with no text in it is a mention. {_how(view)}"


def is_only_a_message(words: str) -> bool:
    return bool(_ONLY_A_MESSAGE.fullmatch(words))


def _parts(command: Command) -> tuple[str, str]:
    """Its recipient, and the text inside its brackets."""
    body = command.body
    if command.word == "broadcast":
        to_all = _TO_ALL.match(body)
        return "", body[to_all.end() if to_all else 0 :].strip().removeprefix(":").strip()
    recipient, colon, said = body.partition(":")
    if not colon and (parts := _RECIPIENT_WITHOUT_COLON.fullmatch(body)):
        recipient, said = parts.groups()
    return recipient, said.strip()


def _is_open(command: Command) -> bool:
    """Whether its text would stand after its bracket."""
    return command.word != "bid" and command.closed and not _parts(command)[1]


def is_mention(text: str, command: Command, previous: Command | None) -> bool:
    if not _is_open(command):
        # The briefing's own example.
        return command.closed and _parts(command)[1] == "message"
    if _IS_SUBJECT.match(text, command.end):
        return True
    lead = text[max(previous.end if previous else 0, command.start - _REACH) : command.start]
    if _LINE_START.fullmatch(lead.rpartition("\n")[2]):
        return False
    # The length of a command is checked first, so that a long one is not taken apart again for every mention.
    if not (previous and len(previous.body) < _REACH and _is_open(previous)):
        return True
    # Taking a whisper for part of the broadcast before it would tell it to everyone.
    is_whisper = command.word == "whisper" and not _SPOKEN_OF.search(lead)
    return not (is_whisper or _SENTENCE_START.search(lead))


def read_messages(view: View, text: str, commands: list[Command], remarks: list[str]) -> tuple[Speech, ...]:
    messages = []
    for command, following in zip(commands, [*commands[1:], None], strict=False):
        if command.word == "bid":
            continue
        if command.word == "whisper" and not view.whispers:
            remarks.append(NO_WHISPERS)
            continue
        recipient, said = _parts(command)
        if command.word == "whisper" and not (recipient.strip() or said):
            remarks.append("A whisper that names no player was left out.")
            continue
        to = seat_called(view, recipient) if command.word == "whisper" else None
        said = said or _text_after(text, command, following)
        if to == view.seat:
            remarks.append("Your whisper to yourself was left out.")
        elif not said:
            remarks.append("A message with no text was left out.")
        else:
            messages.append(Speech(said, to))
    return tuple(messages)


def _text_after(text: str, command: Command, following: Command | None) -> str:
    """It stops at a line that seems meant for someone else."""
    said = _LEADING_COLON.sub("", text_between(text, command, following).strip())
    other = _LIKE_A_MESSAGE.search(said, 1)
    return said[: other.start() if other else None].strip()


def seat_called(view: View, recipient: str) -> int:
    match = _RECIPIENT.fullmatch(bare(recipient))
    if not match or int(match[1]) >= view.seats:
        raise InvalidMove(
            f"A whisper goes to one player, numbered 0 to {view.seats - 1}; {excerpt(recipient)} is not one."
        )
    return int(match[1])


def unread_message(view: View, text: str, commands: list[Command], mentions: list[Command], *, is_marked: bool) -> str:
    """A doubt, if the text seems to say something that reaches nobody."""
    line = _LIKE_A_MESSAGE.search(outside(text, commands))
    unread = line[0] if line else ""
    if not any(map(_is_open, commands)):
        spoken = (mention for mention in mentions if _is_open(mention) and _has_speech(text, mention))
        unread = next((text[mention.start :] for mention in spoken), unread)
    if is_marked and not commands and not _SILENCE.fullmatch(bare(text)):
        unread = unread or text
    unread = unread.strip('"') if line and line[0].startswith('"') else unread
    return f"{excerpt(unread)} reached nobody. {_how(view)}" if unread else ""


def _has_speech(text: str, mention: Command) -> bool:
    starts_sentence = _SENTENCE_START.search(text, max(0, mention.start - _REACH), mention.start)
    is_subject = _IS_SUBJECT.match(text, mention.end)
    return not is_subject and bool(starts_sentence or _SPEECH_FOLLOWS.match(text, mention.end))
