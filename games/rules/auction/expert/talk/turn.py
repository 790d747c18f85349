"""A bot's turn to talk: it answers what was said to it, and may then start something."""

from collections.abc import Sequence
from random import Random

from games.rules.auction.expert.talk import lines
from games.rules.auction.expert.talk.bargaining import Bargainer, Objection
from games.rules.auction.expert.talk.hearing import Items, Topic
from games.rules.auction.expert.talk.splits import Ledger, Remark, Split
from games.rules.auction.expert.talk.voice import Voice
from games.rules.auction.rules import View
from games.rules.cast import Opponent
from games.rules.core import Event
from games.rules.meanings import BotMove

_MOST_ANSWERS = 4
_MOST_OPENINGS = 2
_CHANCE_OF_OFFERING = 0.5
_REFUSALS = {
    Objection.BIDS_ITS_VALUES: lines.BIDS_ITS_VALUES,
    Objection.CONFLICT: lines.CONFLICT,
    Objection.TOO_MUCH: lines.TOO_MUCH,
    Objection.UNEVEN: lines.UNEVEN,
}
_STOCK_ANSWERS = {
    Topic.PAYMENT: lines.PAYMENT,
    Topic.PRICES: lines.PRICES,
    Topic.GREETING: lines.GREETING,
    Topic.IDENTITY: lines.IDENTITY,
}


class Turn:
    def __init__(self, view: View, events: Sequence[Event], opponent: Opponent, ledger: Ledger, rng: Random) -> None:
        self.view, self.seat, self.ledger, self.rng = view, opponent.seat, ledger, rng
        self.character = opponent.character
        self.bargainer = Bargainer(view, opponent, ledger)
        self.voice = Voice(view, events, opponent, rng)
        latest = {seat: remark for remark in ledger.remarks if remark.speaker == self.seat for seat in remark.hearers}
        # By seat, its offer that is open and was its last word to that seat.
        self.awaited = {
            seat: each for seat, remark in latest.items() for each in remark.proposed if each in ledger.offers
        }

    def take(self) -> BotMove:
        news = self._news()
        answered: set[tuple[int, bool]] = set()
        # A deal that has been struck comes first, then a proposal, then what names it, and of those the newest.
        for remark in sorted(news, key=lambda each: (bool(each.agreed), bool(each.proposed), bool(each.hearers)))[::-1]:
            thread = (remark.speaker, remark.is_private)
            if len(answered) < _MOST_ANSWERS and thread not in answered and self._answer(remark, news):
                answered.add(thread)
        self._acknowledge(news, {speaker for speaker, _ in answered})
        if not answered:
            self._start_something()
        return self.voice.move

    def _news(self) -> list[Remark]:
        """What was said since its last turn. A silent turn leaves no event, but the order of speakers shows it."""
        news, latest = [], self.view.seats
        for remark in reversed(self.ledger.remarks):
            turns_later = (remark.speaker - self.seat) % self.view.seats
            if not 0 < turns_later <= latest:
                break
            news.append(remark)
            latest = turns_later
        return news[::-1]

    def _answer(self, remark: Remark, news: list[Remark]) -> bool:
        if remark.hearers and self.seat not in remark.hearers:
            return False
        if deal := self._own(remark.agreed):
            is_spelled_out = remark.heard.wants and remark.heard.leaves
            return not is_spelled_out and deal in self.ledger.deals and self._confirm(remark, deal)
        if offer := next((each for each in remark.proposed if each.partner in (None, self.seat)), None):
            return offer in self.ledger.offers and self._judge(remark, offer)
        if deal := self._own(remark.called_off):
            return self.voice.say(lines.CALLED_OFF, remark.speaker, is_private=deal.is_private or remark.is_private)
        if self._own(remark.declined) or remark.heard.answer is False or remark.agreed:
            return bool(self._own(remark.declined)) and not remark.is_private and self._reply(remark, lines.LET_GO)
        # What is said to the whole table needs only a couple of answers.
        replies = sum(reply.heard.topic != Topic.COURTESY for reply in _public_replies(remark, news))
        is_for_several = remark.heard.topic in (Topic.WISHES, Topic.WORTH)
        is_due = bool(remark.hearers) or replies < (3 if is_for_several else 1)
        awaited = None if remark.heard.topic else self.awaited.get(remark.speaker)
        if awaited is None:
            return is_due and self._respond(remark)
        # A yes that did not strike the deal has changed its terms.
        is_answered = is_due and bool(remark.heard.items) and not remark.heard.answer and self._respond(remark)
        return is_answered or self.voice.say(lines.STILL_OPEN, remark.speaker, is_private=awaited.is_private)

    def _acknowledge(self, news: list[Remark], answered: set[int]) -> None:
        """A wish gets a word from somebody, even if it gets no offer."""
        for remark in reversed(news):
            heard = remark.heard
            is_wish = heard.wants and not (heard.leaves or heard.is_unclear) and heard.answer is None
            is_for_it = self.seat in remark.hearers or not (remark.hearers or _public_replies(remark, news))
            if is_wish and is_for_it and remark.speaker not in answered:
                item = self.bargainer.dearest(heard.wants)
                if item not in self.ledger.given_up:
                    act = lines.RIVALRY if self.bargainer.is_high(item) else lines.NO_PROMISE
                    self._reply(remark, act, item)
                return

    def _own(self, splits: list[Split]) -> Split | None:
        return next((split for split in splits if self.seat in (split.proposer, split.partner)), None)

    def _confirm(self, remark: Remark, deal: Split) -> bool:
        gets, gives = deal.share_of(self.seat), deal.left_by(self.seat)
        return self._terms(lines.CONFIRM, remark.speaker, gets, gives, is_private=deal.is_private)

    def _judge(self, remark: Remark, offer: Split) -> bool:
        objection = self.bargainer.objection(remark.speaker, offer.leaves, offer.takes)
        if not objection:
            return self._terms(lines.ACCEPT, remark.speaker, offer.leaves, offer.takes, is_private=remark.is_private)
        if objection == Objection.UNEVEN and self._counter(remark, offer.takes, lines.COUNTER):
            return True
        return self._refuse(remark, objection, offer.leaves, offer.takes)

    def _counter(self, remark: Remark, gives: Items, act: lines.Act) -> bool:
        gets = self.bargainer.price_of(remark.speaker, gives) if self._can_answer(remark.speaker) else frozenset()
        # An offer binds it, so it haggles over its own offer no further.
        is_first = not self._own(remark.declined)
        return bool(gets) and is_first and self._terms(act, remark.speaker, gets, gives, is_private=remark.is_private)

    def _refuse(self, remark: Remark, objection: Objection, gets: Items, gives: Items) -> bool:
        if objection == Objection.ATTACHED or (objection == Objection.UNEVEN and not gets):
            item = self.bargainer.dearest(gives - self.ledger.given_up or gives)
            if item not in self.ledger.given_up:
                return self._reply(remark, lines.ATTACHED, item)
            objection = Objection.CONFLICT
        # Only a deal that was made aloud may be given as the reason.
        aloud = (deal.takes | deal.leaves for deal in self.ledger.deals if not deal.is_private)
        is_known = any(items & (gets | gives) for items in aloud)
        is_taken = objection == Objection.CONFLICT and is_known
        return self._reply(remark, lines.SPOKEN_FOR if is_taken else _REFUSALS[objection])

    def _respond(self, remark: Remark) -> bool:
        """To anything but a whole proposal or the answer to one."""
        heard = remark.heard
        if (deal := self._deal_with(remark.speaker)) and (answered := self._after(deal, remark)) is not None:
            return answered
        if heard.names_a_stranger:
            return self._reply(remark, lines.NOT_FOR_SALE)
        if heard.topic and (answered := self._on_topic(remark, heard.topic)) is not None:
            return answered
        if len(heard.items) == 1 and heard.amount and not heard.is_question:
            act = lines.ABOVE if heard.amount > self.bargainer.worth(frozenset(heard.items)) else lines.BELOW
            return self._reply(remark, act, heard.items[0], amount=heard.amount)
        if len(heard.items) == 1 and heard.is_question and not heard.wants:
            return self._rate(remark, heard.items[0])
        if heard.is_unclear:
            return bool(remark.hearers or heard.is_question or len(heard.items) != 1) and self._reply(
                remark, lines.UNCLEAR
            )
        if heard.wants or heard.leaves:
            return self._on_half_a_split(remark)
        if heard.answer:
            has_deal = self._deal_with(remark.speaker)
            return bool(remark.hearers) and not has_deal and self._reply(remark, lines.NOTHING_OPEN)
        return bool(remark.hearers or heard.is_question) and self._reply(remark, lines.PUZZLED)

    def _deal_with(self, seat: int) -> Split | None:
        return next((deal for deal in reversed(self.ledger.own_deals()) if deal.other(self.seat) == seat), None)

    def _after(self, deal: Split, remark: Remark) -> bool | None:
        """A partner's small talk must not make it sound as if it had forgotten. None if there is more to answer."""
        heard = remark.heard
        if heard.topic or heard.amount or heard.names_a_stranger or not deal.takes | deal.leaves >= set(heard.items):
            return None
        if heard.wants or heard.leaves:
            is_checking = heard.is_question and heard.wants == deal.share_of(remark.speaker)
            return self._confirm(remark, deal) if is_checking else None
        if self.seat not in remark.hearers or (heard.is_question and heard.items) or (heard.answer and not heard.items):
            return None
        return self.voice.say(lines.DEAL_STANDS, remark.speaker, is_private=deal.is_private or remark.is_private)

    def _on_topic(self, remark: Remark, topic: Topic) -> bool | None:
        """None if its items say more than its topic does."""
        heard = remark.heard
        if topic in (Topic.PAYMENT, Topic.PRICES) or (topic in _STOCK_ANSWERS and not heard.items):
            return self._reply(remark, _STOCK_ANSWERS[topic])
        if topic == Topic.RECAP and not (heard.wants or heard.leaves):
            deal = self._deal_with(remark.speaker)
            return self._confirm(remark, deal) if deal else self._reply(remark, lines.NOTHING_AGREED)
        if topic == Topic.WORTH:
            return self._rate(remark, heard.items[0]) if heard.items else self._reply(remark, lines.SECRET)
        if topic == Topic.ASKING_PRICE and heard.items:
            return self._on_a_wish(remark, frozenset(heard.items))
        if topic == Topic.SPARES and not heard.items:
            return self._rate(remark, self.bargainer.by_worth()[-1])
        if topic == Topic.NAME and not heard.items:
            return self._reply(remark, lines.NAME)
        if topic == Topic.COURTESY and not (heard.wants or heard.leaves or heard.is_question or heard.amount):
            return False
        if topic == Topic.TRUST:
            return self._reply(remark, lines.TRUST[self.character.temperament])
        if topic == Topic.INVITATION and not heard.items:
            return self._offer(remark.speaker, is_private=remark.is_private) or self._reply(remark, lines.ASK)
        if topic == Topic.WISHES:
            is_offered = bool(heard.wants) and self._counter(remark, heard.wants, lines.OFFER)
            return is_offered or self._wish(remark.speaker, is_private=remark.is_private)
        return None

    def _on_half_a_split(self, remark: Remark) -> bool:
        wants, leaves = remark.heard.wants, remark.heard.left_to(self.seat)
        if not wants and not leaves:
            return remark.is_private and self._reply(remark, lines.PUZZLED)
        if leaves:
            return bool(remark.hearers) and not wants and self._reply(remark, lines.GIFT)
        return self._on_a_wish(remark, wants)

    def _on_a_wish(self, remark: Remark, wants: Items) -> bool:
        if any(wants <= deal.share_of(remark.speaker) for deal in self.ledger.own_deals()):
            return False
        if not remark.hearers and (self.ledger.given_up or wants & self.ledger.own_wishes()):
            return False
        if self._counter(remark, wants, lines.OFFER):
            return True
        # One who only answers its question has asked for nothing.
        is_request = bool(remark.hearers) and not self._has_asked(remark.speaker)
        objection = self.bargainer.objection(remark.speaker, frozenset(), wants)
        return is_request and objection is not None and self._refuse(remark, objection, frozenset(), wants)

    def _has_asked(self, seat: int) -> bool:
        own = [each for each in self.ledger.remarks if each.speaker == self.seat and each.hearers in ((), (seat,))]
        return bool(own) and own[-1].heard.topic == Topic.WISHES

    def _rate(self, remark: Remark, item: int) -> bool:
        act = lines.HIGH if self.bargainer.is_high(item) else lines.LOW
        return self._reply(remark, act, item)

    def _start_something(self) -> None:
        own = [remark for remark in self.ledger.remarks if remark.speaker == self.seat]
        approached = [seat for remark in own if remark.proposed for seat in remark.hearers]
        rivals = [seat for seat in range(self.view.seats) if seat not in (self.seat, *approached)]
        rivals = list(filter(self._can_answer, rivals))
        is_free = rivals and len(approached) < _MOST_OPENINGS and not self.ledger.own_deals()
        if is_free and self.rng.random() < _CHANCE_OF_OFFERING:
            is_private = self.view.whispers and self.rng.random() < 0.5
            if self._offer(self.rng.choice(rivals), is_private=is_private):
                return
        if own or self.voice.lines:
            return
        if rivals and self.rng.random() < 0.5:
            self.voice.say(lines.ASK, self.rng.choice(rivals), is_private=False)
        else:
            self._wish(None, is_private=False)

    def _can_answer(self, seat: int) -> bool:
        return self.view.round < self.view.rounds or seat > self.seat

    def _offer(self, to: int, *, is_private: bool) -> bool:
        offer = self.bargainer.opening(to) if self._can_answer(to) else None
        return offer is not None and self._terms(lines.OFFER, to, *offer, is_private=is_private)

    def _wish(self, to: int | None, *, is_private: bool) -> bool:
        item = self.bargainer.favourite()
        return item is not None and self.voice.say(lines.WISH, to, is_private=is_private, mine=[item])

    def _terms(self, act: lines.Act, to: int, gets: Items, gives: Items, *, is_private: bool) -> bool:
        is_said = self.voice.say(act, to, is_private=is_private, mine=gets, yours=gives)
        if is_said:
            # The rest of this turn must not promise the same items again.
            self.ledger.hear(self.seat, to if is_private else None, self.voice.lines[-1].words)
        return is_said

    def _reply(self, remark: Remark, act: lines.Act, *items: int, amount: int = 0) -> bool:
        return self.voice.say(act, remark.speaker, is_private=remark.is_private, mine=items, amount=amount)


def _public_replies(remark: Remark, news: list[Remark]) -> list[Remark]:
    return [each for each in news if each.hearers == (remark.speaker,) and not each.is_private]
