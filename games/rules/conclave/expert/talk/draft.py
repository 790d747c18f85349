"""A message in the making, which always fits and never repeats a line."""

from collections.abc import Sequence
from functools import lru_cache
from random import Random

from games.rules import talk
from games.rules.conclave.expert.talk.lines import QUOTED, STOCK, as_template
from games.rules.core import Event

_REMEMBERED = 20


@lru_cache(maxsize=256)
def _stock_in(text: str) -> frozenset[str]:
    """A bot has no other lines to repeat."""
    return STOCK.intersection(talk.sentences(as_template(text)))


class Draft:
    def __init__(self, events: Sequence[Event], room: int, rng: Random) -> None:
        texts = [talk.words_of(event) for event in events if event.kind == "message"]
        self.said: set[str] = set().union(*map(_stock_in, texts))
        # What was lately taken up from somebody's words.
        self.quoted = [phrase for text in texts[-_REMEMBERED:] for phrase in QUOTED.findall(text)[:2]]
        self.room, self._rng = room, rng
        self._lines: list[str] = []
        # The seat to which this message promises a vote, and where it does so.
        self.promised: int | None = None
        self.promise_at = 0, 0

    @property
    def text(self) -> str:
        return " ".join(self._lines)

    def unsaid(self, lines: Sequence[str]) -> list[str]:
        return [line for line in lines if line not in self.said]

    def add(self, *parts: Sequence[str], who: int | None = None, word: str = "") -> bool:
        """One fresh line from each part, or nothing if they cannot all be had in the room that is left."""

        def filled(line: str) -> str:
            return line.format(who=f"Player {who}", word=f"“{word}”")

        choices = [self.unsaid(part) for part in parts]
        if not all(choices):
            return False
        shortest = [min(len(filled(line)) for line in lines) for lines in choices]
        spare = self.room - len(" ".join((*self._lines, *("-" * length for length in shortest))))
        if spare < 0:
            return False
        for lines, least in zip(choices, shortest, strict=True):
            fitting = [line for line in lines if len(filled(line)) <= least + spare]
            self._lines.append(filled(talk.fresh_line(fitting, self.said, self._rng)))
            spare -= len(self._lines[-1]) - least
        return True
