"""All that one bot makes of the discussion so far."""

from collections.abc import Sequence
from functools import cached_property

from games.rules import talk
from games.rules.cast import Opponent
from games.rules.conclave import judging
from games.rules.conclave.hearing import Message, Sentence, hear
from games.rules.conclave.intents import Intent, is_promise
from games.rules.conclave.rules import View
from games.rules.conclave.words import listed
from games.rules.core import Event

_TO_ALL = listed("everyone everybody anyone anybody folks guys y'all")


class Table:
    def __init__(self, view: View, events: Sequence[Event], opponent: Opponent) -> None:
        self.view, self.opponent, self.me = view, opponent, opponent.seat
        self.heard = hear(events, len(view.candidates))

    def named_in(self, text: str) -> set[int]:
        return talk.seats_named(text, self.opponent, len(self.view.candidates))

    @cached_property
    def verdicts(self) -> list[judging.Verdict]:
        return judging.verdicts(self.heard, self.view.topic, self.named_in)

    @cached_property
    def merits(self) -> dict[int, float]:
        return {
            seat: judging.merit([each for each in self.verdicts if each.message.seat == seat], self.view.topic)
            for seat in self.view.others
        }

    @cached_property
    def news(self) -> list[Message]:
        """What was said since this seat last spoke."""
        last = max((place for place, message in enumerate(self.heard) if message.seat == self.me), default=-1)
        return self.heard[last + 1 :]

    def addressed(self, message: Message) -> list[tuple[Sentence, set[int]]]:
        """Each sentence with those it is said to: whoever was named last, or else first. Nobody means everybody."""
        named = [self.named_in(sentence.text) - {message.seat} for sentence in message.sentences]
        current, addressed = next(filter(None, named), set()), []
        for sentence, seats in zip(message.sentences, named, strict=True):
            current = seats or (current if _TO_ALL.isdisjoint(sentence.words) else set())
            addressed.append((sentence, current))
        return addressed

    @cached_property
    def promised(self) -> int | None:
        """Whom this seat last promised its vote, also if a person was playing it then."""
        promised = None
        for message in (each for each in self.heard if each.seat == self.me):
            for sentence, seats in self.addressed(message):
                if len(seats) == 1 and is_promise(sentence.text):
                    (promised,) = seats
        return promised

    @cached_property
    def suitors(self) -> list[int]:
        """Those who have offered their vote to this seat, or to any taker."""
        return [
            message.seat
            for message in self.heard
            if message.seat != self.me and any(each.intent is Intent.PACT for each in message.sentences)
            for sentence, seats in self.addressed(message)
            if sentence.intent is Intent.PACT and not sentence.fault and (not seats or self.me in seats)
        ]
