"""Puts a bot's meaning into a sentence that nobody at the table has said."""

import re
from collections.abc import Collection, Sequence
from itertools import product
from random import Random
from zlib import crc32

from games.rules.auction.claims import KINDS
from games.rules.auction.expert.talk.lines import TAILS, Act
from games.rules.auction.expert.talk.mentions import catalogue
from games.rules.auction.rules import View
from games.rules.cast import Opponent
from games.rules.core import Event
from games.rules.meanings import BotMove, Line, Meaning

_LONGEST_LINE = 400
_REMEMBERED = 60
# After this many uses of one body, a new lead or tail no longer hides that it is repeating itself.
_MOST_USES = 2
_CHANCE_OF_PLAINNESS = 0.5
_BLANK = re.compile(r"\{\w+\}")


class Voice:
    def __init__(self, view: View, events: Sequence[Event], opponent: Opponent, rng: Random) -> None:
        self._seats, self._opponent, self._rng = view.seats, opponent, rng
        messages = [(event.actor, event.data["text"]) for event in events if event.kind == "message"]
        self._own = [text for actor, text in messages if actor == opponent.seat]
        self._recent = " ".join(text[:_LONGEST_LINE] for _, text in messages[-_REMEMBERED:]).casefold()
        self._said = {text for _, text in messages}
        self._goods = [lot.name for lot in view.lots]
        self._sale = catalogue(tuple(self._goods))
        self.lines: list[Line] = []

    @property
    def move(self) -> BotMove:
        commands = (
            f"[Broadcast: {each.words}]" if each.to is None else f"[Whisper to {each.to}: {each.words}]"
            for each in self.lines
        )
        return BotMove(" ".join(commands), tuple(self.lines))

    def say(
        self,
        act: Act,
        to: int | None,
        *,
        is_private: bool,
        mine: Collection[int] = (),
        yours: Collection[int] = (),
        amount: int = 0,
    ) -> bool:
        """Whether it had a line left. A line about one item takes it as `mine`."""
        own_items, their_items = (" and ".join(map(self._sale.label, sorted(items))) for items in (mine, yours))
        blanks = {"mine": own_items, "item": own_items, "yours": their_items, "amount": f"{amount:,}"}
        blanks["name"] = self._opponent.character.name
        own = " ".join(text[:_LONGEST_LINE] for text in self._own).casefold()
        bodies = [body for body in act.bodies if own.count(body.format(**blanks).casefold()) < _MOST_USES]
        tails = self._freshest_first(TAILS[act.mood][self._opponent.character.temperament])
        if self._rng.random() < _CHANCE_OF_PLAINNESS:
            tails.sort(key=lambda tail: len(tail) > 1)
        address = "" if is_private or to is None else f"Player {to}, "
        wordings = product(self._freshest_first(bodies), tails, self._freshest_first(act.leads))
        # A needless lead and a tail together sound padded, so they are the last resort.
        for body, tail, lead in sorted(wordings, key=lambda each: _is_padded(act, lead=each[2], tail=each[1])):
            line = f"{address}{lead}{body.format(**blanks)}{tail}"
            line = line[0].upper() + line[1:]
            if self._is_its_own(line) and line not in self._said:
                self._own.append(line)
                self._said.add(line)
                self._recent += line.casefold()
                self.lines.append(Line(line, self._meant(act, to, mine, yours, amount), to if is_private else None))
                return True
        return False

    def _meant(
        self, act: Act, to: int | None, mine: Collection[int], yours: Collection[int], amount: int
    ) -> tuple[Meaning, ...]:
        own, theirs = ([self._goods[item] for item in sorted(items)] for items in (mine, yours))
        known = {"to": to, "mine": own, "yours": theirs, "good": "".join(own), "amount": amount, "hedged": False}
        return tuple(
            Meaning(each["kind"], {term: (known | each)[term] for term in KINDS[each["kind"]].terms})
            for each in act.meanings
        )

    def _freshest_first(self, pieces: Sequence[str]) -> list[str]:
        def uses(piece: str) -> int:
            words = max(_BLANK.split(piece), key=len).casefold()
            return self._recent.count(words) if len(words) > 1 else 0

        return sorted(self._rng.sample(pieces, len(pieces)), key=uses)

    def _is_its_own(self, line: str) -> bool:
        """Each possible line belongs to one seat, so a bot cannot repeat even a whisper that it never heard."""
        return crc32(line.encode()) % self._seats == self._opponent.seat


def _is_padded(act: Act, *, lead: str, tail: str) -> bool:
    return bool(lead) and "" in act.leads and len(tail) > 1
