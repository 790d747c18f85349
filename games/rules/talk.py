"""What bots need to follow a table's talk, in any game."""

import re
from collections.abc import Iterable, Sequence
from random import Random

from games.rules.cast import Opponent
from games.rules.core import Event

# A bot reads no more of one message, so that a flood of text cannot slow it.
LONGEST_HEARD = 2000
_SEAT = re.compile(r"(?:\bplayer|\bseat|\bp|@) ?#?(\d{1,2})\b", re.IGNORECASE)
_SENTENCE = re.compile(r"[^.!?\n]+[.!?]*")
_WORD = re.compile(r"[^\W\d_]+")


def all_words_of(message: Event) -> str:
    """As people read it, without its commands."""
    return str(message.data.get("prose", message.data["text"]))


def words_of(message: Event) -> str:
    return all_words_of(message)[:LONGEST_HEARD]


def sentences(text: str) -> list[str]:
    return [sentence for each in _SENTENCE.findall(text) if (sentence := each.strip())]


def seats_named(text: str, opponent: Opponent, seats: int) -> set[int]:
    """By number, or by the name that a bot there would have."""
    words = set(_WORD.findall(text.casefold()))
    by_name = {seat for seat in range(seats) if opponent.cast[seat].name.casefold() in words}
    return by_name | {seat for seat in map(int, _SEAT.findall(text)) if seat < seats}


def already_said(events: Iterable[Event]) -> set[str]:
    """Every sentence that the seat has heard or said."""
    return {sentence for event in events if event.kind == "message" for sentence in sentences(words_of(event))}


def fresh_line(lines: Sequence[str], said: set[str], rng: Random) -> str:
    """A line with no sentence that has been said, which `said` then gains. Empty if there is none."""
    fresh = [line for line in lines if said.isdisjoint(sentences(line))]
    line = rng.choice(fresh) if fresh else ""
    said.update(sentences(line))
    return line
