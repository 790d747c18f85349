"""A message in the making, which always fits and never repeats a line."""

from collections.abc import Sequence
from random import Random

from games.rules import talk
from games.rules.conclave.lines import as_template
from games.rules.core import Event


class Draft:
    def __init__(self, events: Sequence[Event], room: int, rng: Random) -> None:
        self.said = {as_template(sentence) for sentence in talk.already_said(events)}
        self.room, self._rng = room, rng
        self._lines: list[str] = []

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
