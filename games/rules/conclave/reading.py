"""Reads a CharacterConclave move from free text, or from a form."""

import re

from games.rules.conclave.rules import Move, View
from games.rules.core import Fields, InvalidMove
from games.rules.text import MAX_MOVE_LENGTH, bare, typed, whole_number

_INNERMOST = re.compile(r"\[([^\[\]]*+)\]|\\boxed\{(?:\\text(?:bf)?\{)?([^{}\[\]]*+)\}")
_VOTE = re.compile(r"(?:vote ?(?:for)? ?:? ?)?(?:player ?)?#?(-?\d++)")


def read_text(view: View, text: str) -> tuple[Move, list[str]]:
    if view.phase == "discussion":
        return Move(text=text), []
    for bracketed in _INNERMOST.finditer(text):
        if vote := _VOTE.fullmatch(bare(bracketed[1] or bracketed[2] or "")):
            return Move(vote=whole_number(vote[1], "A player's number")), []
    raise InvalidMove("No vote was read. Put another player's number in square brackets.")


def read_form(view: View, fields: Fields) -> Move:
    if view.phase == "voting":
        if not (vote := typed(fields, "vote")):
            raise InvalidMove("Choose a player to vote for.", "vote")
        return Move(vote=whole_number(vote, "A player's number", "vote"))
    text = typed(fields, "say-all", MAX_MOVE_LENGTH)
    if fields.get("action") == "done":
        if text:
            raise InvalidMove("Send or clear your message first: being done gives up the rest.", "say-all")
    elif not text:
        raise InvalidMove("Write something, or choose “I'm done”.", "say-all")
    return Move(text=text)
