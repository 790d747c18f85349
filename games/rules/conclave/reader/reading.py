"""Reads a CharacterConclave move from free text, or from a form, and writes one as text."""

import re

from games.rules.conclave.rules import Move, View
from games.rules.core import Fields, InvalidMove, JsonObject, Reading
from games.rules.reader import json_replies, unbracketed
from games.rules.reader.commands import LABELS
from games.rules.text import DIGIT, MAX_MOVE_LENGTH, bare, excerpt, narrowed, typed, whole_number, without_remarks

# Brackets may hold one more pair, as in [Vote: [2]].
_NAMED = re.compile(r"\[([^\[\]]{0,30}?vote[^\[\]]*+(?:\[[^\[\]]*+\][^\[\]]*+)?)\]", re.IGNORECASE)
_INNERMOST = re.compile(r"\[([^\[\]]*+)\]|\\boxed\{(?:\\text(?:bf)?\{)?([^{}\[\]]*+)\}")
_WORD = rf"(?:{LABELS} ?: ?)?(?:i |my )?(?:final )?vote ?(?:for|is)? ?:? ?"
_SEAT = r"(?:player ?)?#?(?P<seat>-?\d++)"
_VOTE = re.compile(rf"(?P<word>{_WORD})?{_SEAT}(?: ?[.!]|(?(word)(?:,| [-–—]) \D*+))?")
_STARTS_AS_A_VOTE = re.compile(_WORD + r"(?![a-z]{2,}(?<!player))")
_IN_WORDS = re.compile(
    rf"(?:\bi (?:will )?vote for|\bboxed|\bfinal \w+(?: is)?:?|\bvote(?: goes to| is(?: for)?| ?:)) ?{_SEAT}"
)
_LIST_ITEM = re.compile(r" *+(?:-|[*•] |\d++[.)] )")


def read_text(view: View, text: str, is_marked: bool) -> Reading[Move]:
    if view.phase == "discussion":
        return _speech(text)
    text = narrowed(unbracketed.in_json(text, _names_a_vote))
    vote = _first_vote(text) or _first_vote(_with_brackets(text))
    if not vote:
        raise InvalidMove("No vote was read. Put another player's number in square brackets.")
    seat, doubt = whole_number(vote["seat"], "A player's number"), ""
    in_words = set() if vote["word"] else {each["seat"] for each in _IN_WORDS.finditer(bare(text))}
    if in_words and vote["seat"] not in in_words:
        doubt = f"The first player in brackets is Player {seat}, but your words vote for another. Write [Vote: N]."
    return Reading(Move(vote=seat), has_command=True, doubt=doubt)


def _speech(text: str) -> Reading[Move]:
    found = json_replies.find(text) if "{" in text else None
    said = unbracketed.in_json(text, lambda words: False)
    if found and not said and not any(map(json_replies.SPOKEN_KEY.fullmatch, found.fields)):
        # An empty text would give up the budget.
        return Reading(Move(), doubt='Your JSON has no "message", so nothing was said.')
    return Reading(Move(text=said))


def _first_vote(text: str) -> re.Match[str] | None:
    """The bare forms also serve to name a speaker, so one with the word "vote" outranks them."""
    for named in _NAMED.finditer(text):
        words = bare(without_remarks(named[1]))
        if vote := _VOTE.fullmatch(words):
            return vote
        if _STARTS_AS_A_VOTE.match(words) and DIGIT.search(words):
            raise InvalidMove(f"The vote {excerpt(named[1])} is unreadable. Name one player, as in [Vote: N].")
    found = [_VOTE.fullmatch(bare(inner[1] or inner[2] or "")) for inner in _INNERMOST.finditer(text)]
    return min(filter(None, found), key=lambda vote: not vote["word"], default=None)


def _names_a_vote(words: str) -> bool:
    return bool((vote := _VOTE.fullmatch(bare(words))) and vote["word"])


def _with_brackets(text: str) -> str:
    """A player alone counts as the closing line, but not as the end of a list."""
    if named := unbracketed.in_closing_lines(text, _names_a_vote):
        return named
    closing = text.rpartition("\n")[2]
    if _LIST_ITEM.match(closing):
        return ""
    return unbracketed.command_on(closing, lambda words: bool(_VOTE.fullmatch(bare(words)))) or ""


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


def as_form(view: View, move: Move) -> Fields:
    if view.phase == "voting":
        return {"vote": str(move.vote)}
    return {"say-all": move.text[: view.my_characters_left]} if move.text else {"action": "done"}


def write(view: View, move: Move) -> tuple[str, JsonObject]:
    if view.phase == "voting":
        return f"[Vote: {move.vote}]", {"vote": move.vote}
    return move.text or "", {"message": move.text or ""}
