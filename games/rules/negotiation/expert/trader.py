"""Weighs trades for the table's goal, at one level of skill."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

from games.rules.cast import Level
from games.rules.core import Event
from games.rules.negotiation.expert.belief import Belief, below
from games.rules.negotiation.expert.swaps import Swap, in_order, plus, priced, proposals, traded
from games.rules.negotiation.rules import View

_LAST_OFFERS = 3
_LEAST_CAUTION = 0.5
_CAUTION_IN_ACCEPTING = 0.7
_FAIR_OFFERS = 3


@dataclass(frozen=True, slots=True)
class Skill:
    # How many of the latest proposals it learns from.
    memory: int
    # The most units of one resource that it asks for.
    reach: int
    # How far towards their worst it takes the rival's values to lie, from 0 to 1. None: as the rival's play warrants.
    caution: float | None
    # For its own score, the share of the rival's gain that it holds out for.
    firmness: float


SKILLS = {
    Level.EASY: Skill(memory=0, reach=3, caution=-0.3, firmness=0),
    Level.MEDIUM: Skill(memory=4, reach=6, caution=0.5, firmness=0.25),
    Level.EXPERT: Skill(memory=40, reach=9999, caution=None, firmness=0.5),
}


class Trader:
    """One seat on one turn."""

    def __init__(self, view: View, events: Sequence[Event], level: Level) -> None:
        self.skill = SKILLS[level]
        self.is_contest = view.goal == "win"
        self.values, self.holdings = in_order(view.values), in_order(view.holdings)
        self.net = traded(view)
        self.seen = proposals(events, view.seat)
        self.belief = Belief(view, self.net, self.seen[max(0, len(self.seen) - self.skill.memory) :])
        # This turn's included.
        self.offers_left = (view.max_turns - view.turn + 1) // 2

    def take(self, swap: Swap) -> None:
        self.net, self.holdings = plus(self.net, swap), plus(self.holdings, swap)

    def can_give(self, swap: Swap) -> bool:
        return min(plus(self.holdings, swap)) >= 0

    def gain(self, swap: Swap) -> float:
        return priced(swap, self.values)

    def rival_gain(self, swap: Swap) -> float:
        return -priced(swap, self.belief.values.mean)

    def lead(self, net: Swap, caution: float) -> float:
        return self.gain(net) + self.belief.values.least(net, caution)

    def caution(self) -> float:
        """A rival may be bluffing, so the expert stakes the match on its inference only late, and only in return."""
        if self.skill.caution is not None:
            return self.skill.caution
        if self.lead(self.net, 1) > 0 or not self._rival_takes_risks():
            return 1
        return min(1, _LEAST_CAUTION + (1 - _LEAST_CAUTION) * max(0, self.offers_left - 1) / _LAST_OFFERS)

    def _rival_takes_risks(self) -> bool:
        centre = self.belief.values.centre
        fair = {each.swap for each in self.seen if not each.is_mine and priced(each.swap, centre) >= 0}
        return len(fair) >= _FAIR_OFFERS

    def accepts(self, swap: Swap) -> bool:
        gain = self.gain(swap)
        if not self.is_contest:
            patience = min(1, self.offers_left / 3)
            return gain > max(0, self.skill.firmness * patience * self.rival_gain(swap))
        caution = self.caution()
        if self.skill.caution is None and self.lead(self.net, 1) <= 0 and self._rival_takes_risks():
            caution = _CAUTION_IN_ACCEPTING
        return self._keeps_ahead(swap, caution) and gain > self.rival_gain(swap)

    def _keeps_ahead(self, swap: Swap, caution: float) -> bool:
        return self.lead(plus(self.net, swap), caution) > min(0, self.lead(self.net, caution))

    def merit(self, swap: Swap, caution: float) -> float:
        """How good an offer is. It is not worth making unless this is positive."""
        gain = self.gain(swap)
        if gain <= 0 or (self.is_contest and not self._keeps_ahead(swap, caution)):
            return 0
        liked, rival_gain, variance = self.belief.values.if_offered(swap, self.belief.demand(swap))
        chance = liked * self.belief.can_pay(swap)
        if not self.is_contest:
            return chance * gain
        margin = gain - rival_gain
        if self.lead(plus(self.net, swap), 1) > 0:
            after, margin = 1.0, max(margin, self.lead(swap, 1))
        else:
            after = self._chance_ahead(margin, variance)
        before = 1 if self.lead(self.net, 1) > 0 else self._chance_ahead(0, 0)
        return chance * (after - before + margin / 1000)

    def _chance_ahead(self, margin: float, variance: float) -> float:
        lead = self.gain(self.net) - self.rival_gain(self.net) + margin
        return below(lead / sqrt(self.belief.values.variance(self.net) + variance + 0.1))
