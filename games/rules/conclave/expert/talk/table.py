"""All that one bot makes of the discussion so far."""

from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile

from games.rules import talk
from games.rules.cast import Opponent
from games.rules.conclave.expert.talk import judging
from games.rules.conclave.expert.talk.hearing import GLANCE, Message, Sentence, hear
from games.rules.conclave.expert.talk.intents import Intent, is_promise
from games.rules.conclave.expert.talk.words import listed
from games.rules.conclave.rules import View
from games.rules.core import Event

_TO_ALL = listed("everyone everybody anyone anybody folks guys y'all")
_SHORTEST_ANSWER = 40


class Table:
    def __init__(self, view: View, events: Sequence[Event], opponent: Opponent) -> None:
        self.view, self.opponent, self.me = view, opponent, opponent.seat
        self.heard = hear(events, len(view.candidates), GLANCE if view.phase == "discussion" else 0)
        self._named: dict[int, set[int]] = {}

    def named_in(self, text: str) -> set[int]:
        return talk.seats_named(text, self.opponent, len(self.view.candidates))

    def named_by(self, message: Message) -> set[int]:
        if id(message) not in self._named:
            self._named[id(message)] = self.named_in(" ".join(sentence.text for sentence in message.sentences))
        return self._named[id(message)]

    def is_answered(self, message: Message) -> bool:
        """Whether anyone has named its speaker since."""
        later = takewhile(lambda each: each is not message, reversed(self.heard))
        return any(message.seat in self.named_by(each) for each in later)

    @cached_property
    def verdicts(self) -> list[judging.Verdict]:
        return judging.verdicts(self.heard, self.view.subject, self.named_in)

    @cached_property
    def merits(self) -> dict[int, float]:
        return {
            seat: judging.merit([each for each in self.verdicts if each.message.seat == seat], self.view.subject)
            for seat in self.view.others
        }

    @cached_property
    def news(self) -> list[Message]:
        """What was said since this seat last spoke."""
        last = max((place for place, message in enumerate(self.heard) if message.seat == self.me), default=-1)
        return self.heard[last + 1 :]

    def requests_in(self, message: Message) -> list[tuple[Sentence, set[int]]]:
        """Each sentence that wants something, and of whom: whoever was named last, or else first, or else nobody."""
        if not any(sentence.intent for sentence in message.sentences):
            return []
        named = [self.named_in(sentence.text) - {message.seat} for sentence in message.sentences]
        current, requests = next(filter(None, named), set()), []
        for sentence, seats in zip(message.sentences, named, strict=True):
            current = seats or current
            if sentence.intent:
                requests.append((sentence, current if seats or _TO_ALL.isdisjoint(sentence.words) else set()))
        return requests

    @cached_property
    def free_to_answer(self) -> list[int]:
        """Those who have characters left, and no question waiting for them."""
        asked: set[int] = set()
        for message in self.news:
            asked.discard(message.seat)
            asked.update(*(seats for sentence, seats in self.requests_in(message) if sentence.text.endswith("?")))
        able = (seat for seat in self.view.others if self.view.candidates[seat].characters_left >= _SHORTEST_ANSWER)
        return [seat for seat in able if seat not in asked]

    @cached_property
    def promised(self) -> int | None:
        """Whom this seat last promised its vote, also if a person was playing it then."""
        promised = None
        for speaker, sentence, seats in self._pacts:
            if speaker == self.me and len(seats) == 1 and is_promise(sentence.text):
                (promised,) = seats
        return promised

    @cached_property
    def suitors(self) -> list[int]:
        """Those who have offered their vote to this seat, or to any taker."""
        return [
            speaker
            for speaker, sentence, seats in self._pacts
            if speaker != self.me and not sentence.fault and (not seats or self.me in seats)
        ]

    @cached_property
    def _pacts(self) -> list[tuple[int, Sentence, set[int]]]:
        return [
            (message.seat, sentence, seats)
            for message in self.heard
            if any(each.intent is Intent.PACT for each in message.sentences)
            for sentence, seats in self.requests_in(message)
            if sentence.intent is Intent.PACT
        ]
