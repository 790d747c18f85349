"""Who has offered and agreed what, as far as one seat has heard."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from games.rules.auction.expert.talk.hearing import Heard, Items, Topic, hear
from games.rules.auction.rules import View
from games.rules.core import Event
from games.rules.talk import LONGEST_HEARD, words_of

# The characters that a bot reads of all the others together, and of its own. The newest come first.
_ATTENTION, _OWN_ATTENTION = 30_000, 16_000
_LEAST_LENGTH = 40


@dataclass(frozen=True, slots=True)
class Split:
    """The proposer is to have `takes`, and the partner `leaves`. With no partner, it is open to anyone."""

    proposer: int
    partner: int | None
    takes: Items
    leaves: Items
    is_private: bool

    def share_of(self, seat: int) -> Items:
        return self.takes if seat == self.proposer else self.leaves

    def left_by(self, seat: int) -> Items:
        return self.leaves if seat == self.proposer else self.takes

    def other(self, seat: int) -> int | None:
        return self.partner if seat == self.proposer else self.proposer


@dataclass(slots=True)
class Remark:
    """A message, and what it did."""

    speaker: int
    # Empty if it is for the whole table.
    hearers: tuple[int, ...]
    is_private: bool
    heard: Heard
    proposed: list[Split] = field(default_factory=list)
    agreed: list[Split] = field(default_factory=list)
    declined: list[Split] = field(default_factory=list)
    called_off: list[Split] = field(default_factory=list)


class Ledger:
    def __init__(self, view: View, events: Sequence[Event], seat_names: tuple[str, ...] = ()) -> None:
        assert view.seat is not None
        self.seat = view.seat
        self.remarks: list[Remark] = []
        # Those that await an answer.
        self.offers: list[Split] = []
        self.deals: list[Split] = []
        # What this seat has said that it would stay off. Even an unanswered offer binds it: a yes may go unheard.
        self.given_up: set[int] = set()
        self._latest: dict[tuple[int, int | None], Heard] = {}
        self._seats, self._names = view.seats, (tuple(lot.name for lot in view.lots), seat_names)
        messages, self._forgotten = _attended(events, view)
        for speaker, message in messages:
            self.hear(speaker, message.data["to"], words_of(message))

    def hear(self, speaker: int, to: int | None, text: str) -> None:
        heard = hear(text, *self._names)
        if len(text) >= LONGEST_HEARD:
            # The end, which it does not read, may take back the beginning.
            heard = replace(heard, is_unclear=True)
        if own := {item for owner, item in heard.leaves if owner == speaker}:
            # "Player 0: the vase", from Player 0.
            leaves = tuple(pair for pair in heard.leaves if pair[0] != speaker)
            heard = replace(heard, wants=heard.wants | own, leaves=leaves)
        named = tuple(seat for seat in heard.named if seat != speaker and seat < self._seats)
        self._enter(Remark(speaker, named if to is None else (to,), to is not None, heard))

    def own_deals(self) -> list[Split]:
        return [deal for deal in self.deals if self.seat in (deal.proposer, deal.partner)]

    def own_wishes(self) -> set[int]:
        """What this seat has said that it wants, outside any split."""
        own = (remark.heard for remark in self.remarks if remark.speaker == self.seat)
        return {item for heard in own if not heard.leaves for item in heard.wants}

    def _enter(self, remark: Remark) -> None:
        for hearer in remark.hearers or (None,):
            # Of the talk between two others, only what is agreed in public matters, and that names one of them.
            if hearer in (None, self.seat) or remark.speaker == self.seat or len(remark.hearers) == 1:
                remark.heard = self._in_context(remark, hearer)
                self._enter_for(remark, hearer)
                self._latest[remark.speaker, hearer] = remark.heard
        self.remarks.append(remark)

    def _in_context(self, remark: Remark, hearer: int | None) -> Heard:
        """A bare "the vase" answers "what are you after?"."""
        asker = self.seat if hearer is None else hearer
        question = self._latest.get((asker, remark.speaker)) or self._latest.get((asker, None))
        heard = remark.heard
        if heard.is_only_items and not heard.is_question and question and question.topic == Topic.WISHES:
            return replace(heard, wants=frozenset(heard.items), is_unclear=False)
        return heard

    def _enter_for(self, remark: Remark, hearer: int | None) -> None:
        heard, speaker = remark.heard, remark.speaker
        answerable = [offer for offer in self.offers if _may_answer(remark, hearer, offer)]
        is_a_late_no = heard.answer is False and heard.is_only_an_answer and hearer is not None and not answerable
        if heard.topic == Topic.CALLING_OFF or is_a_late_no or self._goes_back_on_a_deal(remark, hearer):
            self._call_off(remark, hearer)
        if heard.is_unclear or heard.names_a_stranger or heard.topic == Topic.PAYMENT:
            return
        split = Split(speaker, hearer, heard.wants, heard.left_to(hearer), remark.is_private)
        if speaker == self.seat:
            self.given_up |= split.leaves
        # An answer is for the newest offer, and rather for one that was made in the same way, aloud or in a whisper.
        answerable.sort(key=lambda offer: offer.is_private == remark.is_private)
        if accepted := [offer for offer in answerable if _accepts(heard, split, offer)]:
            self._agree(remark, accepted[-1])
            return
        if answerable and (heard.answer is False or (hearer is not None and split.takes and split.leaves)):
            self._decline(remark, answerable[-1])
        self._propose(remark, split)

    def _goes_back_on_a_deal(self, remark: Remark, hearer: int | None) -> bool:
        """It claims what it had left to this seat, and offers nothing for it."""
        heard, speaker = remark.heard, remark.speaker
        is_claim = hearer in (None, self.seat) and not (heard.leaves or heard.is_unclear or heard.is_question)
        deals = (deal for deal in self.own_deals() if deal.other(self.seat) == speaker)
        return is_claim and any(heard.wants & deal.left_by(speaker) for deal in deals)

    def _decline(self, remark: Remark, offer: Split) -> None:
        remark.declined.append(offer)
        if offer.partner is not None:
            self.offers.remove(offer)
            if offer.proposer == self.seat:
                self._release(offer)

    def _release(self, ended: Split) -> None:
        """Frees what this seat gave up in an offer or deal that has ended, unless another still holds it."""
        if self.seat in (ended.proposer, ended.partner):
            standing = [*self.own_deals(), *(offer for offer in self.offers if offer.proposer == self.seat)]
            self.given_up -= ended.left_by(self.seat).difference(*(each.left_by(self.seat) for each in standing))

    def _agree(self, remark: Remark, offer: Split) -> None:
        deal = replace(offer, partner=remark.speaker, is_private=offer.is_private or remark.is_private)
        self.offers.remove(offer)
        self.deals.append(deal)
        remark.agreed.append(deal)
        if remark.speaker == self.seat:
            self.given_up |= deal.takes

    def _propose(self, remark: Remark, split: Split) -> None:
        earlier = self._latest.get((split.proposer, split.partner))
        if split.leaves and not split.takes and earlier and not earlier.leaves and not remark.heard.is_question:
            # "I want the vase", and then "you can have the ring".
            split = replace(split, takes=earlier.wants - split.leaves)
        if not (split.takes and split.leaves) or any(_restates(split, deal) for deal in self.deals):
            return
        if split.proposer == self.seat and remark.heard.answer and split.partner in self._forgotten:
            # A bot's yes spells out the terms, so a flood of text cannot make it forget a deal.
            self.deals.append(split)
            return
        if remark.heard.answer and split.partner is not None and self.seat not in (split.proposer, split.partner):
            # Their yes answers an offer to several, which this seat followed only for itself.
            self.deals.append(split)
            return
        pair = (split.proposer, split.partner)
        self.offers = [*(offer for offer in self.offers if (offer.proposer, offer.partner) != pair), split]
        remark.proposed.append(split)

    def _call_off(self, remark: Remark, hearer: int | None) -> None:
        speaker = remark.speaker
        for deal in self.deals.copy():
            if speaker in (deal.proposer, deal.partner) and hearer in (None, deal.other(speaker)):
                self.deals.remove(deal)
                remark.called_off.append(deal)
                self._release(deal)
        self.offers = [each for each in self.offers if each.proposer != speaker or hearer not in (None, each.partner)]


def _may_answer(remark: Remark, hearer: int | None, offer: Split) -> bool:
    if offer.proposer == remark.speaker or offer.partner not in (None, remark.speaker):
        return False
    return hearer in (None, offer.proposer)


def _accepts(heard: Heard, split: Split, offer: Split) -> bool:
    if (split.takes, split.leaves) == (offer.leaves, offer.takes):
        return heard.answer is not False
    return bool(heard.answer) and split.takes <= offer.leaves and split.leaves <= offer.takes


def _restates(split: Split, deal: Split) -> bool:
    speaker = split.proposer
    is_party = speaker in (deal.proposer, deal.partner) and split.partner in (None, deal.other(speaker))
    return is_party and split.takes == deal.share_of(speaker) and split.takes | split.leaves == deal.takes | deal.leaves


def _attended(events: Sequence[Event], view: View) -> tuple[list[tuple[int, Event]], set[int]]:
    """The messages that it reads, with their speakers, and the seats that said more than that."""
    share = _ATTENTION // (view.seats - 1)
    spent: Counter[int] = Counter()
    messages, forgotten = [], set()
    for event in reversed(events):
        if event.kind == "message" and event.actor is not None and event.actor not in forgotten:
            spent[event.actor] += max(_LEAST_LENGTH, len(words_of(event)))
            if spent[event.actor] <= (_OWN_ATTENTION if event.actor == view.seat else share):
                messages.append((event.actor, event))
            else:
                forgotten.add(event.actor)
    return messages[::-1], forgotten
