"""Weighs trades for the table's goal, at one level of skill.

In a contest, a trade moves the lead by its worth at the two seats' values added together. A rival that knows this only
agrees where it comes out ahead, so the expert keeps to trades that leave it ahead at any values that the rival may
have. It relies on its inference, which a bluff can mislead, only against a rival that has itself run risks, and
whose offers do not contradict each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt

from games.rules.cast import Level
from games.rules.core import Event
from games.rules.negotiation.expert.belief import Belief, Values, below, go_in_a_circle
from games.rules.negotiation.expert.swaps import Swap, direction, in_order, plus, priced, proposals, traded
from games.rules.negotiation.rules import View

# A caution is how far towards their worst ends the rival's values are taken to lie. At this one, nothing is risked.
SURE = 1.0
# The expert lets go of its caution over this many last offers.
_LAST_OFFERS = 9
# A rival has run risks once it has made offers that are fair at base values, in this many directions.
_FAIR_OFFERS = 2
# Winning comes first. A point of lead counts as this much of a chance to win.
_POINT = 0.001


@dataclass(frozen=True, slots=True)
class Skill:
    # How many of the latest proposals it draws conclusions from.
    memory: int
    # The most units of one resource that it asks for.
    reach: int
    # The share by which it may underrate an offer.
    whim: float
    # For its own score: the share of the rival's gain that it holds out for.
    firmness: float
    # In a contest: its least caution in offering, and in accepting.
    offering: float
    accepting: float
    # How much the chance of losing to a wary rival weighs against an offer. At 0, it trusts any rival.
    fear: float


SKILLS = {
    Level.EASY: Skill(memory=0, reach=3, whim=0.8, firmness=0, offering=-0.1, accepting=-0.3, fear=0),
    Level.MEDIUM: Skill(memory=3, reach=6, whim=0.5, firmness=0.15, offering=0.45, accepting=0.45, fear=0),
    Level.EXPERT: Skill(memory=40, reach=9999, whim=0, firmness=0.3, offering=0.4, accepting=0.85, fear=1.7),
}
_MOST_DANGER_ACCEPTED = 0.3


class Trader:
    """One seat on one turn."""

    def __init__(self, view: View, events: Sequence[Event], level: Level) -> None:
        self.skill = SKILLS[level]
        self.is_contest = view.goal == "win"
        self.goods = view.goods
        self.values, self.holdings = in_order(view.goods, view.values), in_order(view.goods, view.holdings)
        self.net = traded(view)
        self.seen = proposals(events, view)
        self.belief = Belief(view, self.net, self.seen, self.skill.memory)
        # This turn's included.
        self.offers_left = (view.max_turns - view.turn + 1) // 2
        self._take_stock()

    def take(self, swap: Swap) -> None:
        self.net, self.holdings = plus(self.net, swap), plus(self.holdings, swap)
        for stock, quantity in zip(self.belief.stocks, swap, strict=True):
            stock.lose(quantity)
        self._take_stock()

    def _take_stock(self) -> None:
        self._is_sure_to_win = self.lead(self.net, SURE) > 0
        self._chance_now = 1 if self._is_sure_to_win else self._chance_ahead(self.belief.values, self.net)

    def gain(self, swap: Swap) -> float:
        return priced(swap, self.values)

    def rival_gain(self, swap: Swap) -> float:
        return -priced(swap, self.belief.values.mean)

    def lead(self, net: Swap, caution: float) -> float:
        return self.gain(net) + self.belief.values.least(net, caution)

    def caution_in_offering(self) -> float:
        least = self.skill.offering
        if not self.skill.fear:
            return least
        if self._is_on_guard():
            return SURE
        return min(SURE, least + (SURE - least) * (self.offers_left - 1) / _LAST_OFFERS)

    def _is_on_guard(self) -> bool:
        return self._is_sure_to_win or not self._rival_runs_risks

    @cached_property
    def _rival_runs_risks(self) -> bool:
        centre, theirs = self.belief.values.centre, (each.swap for each in self.seen if not each.is_mine)
        # An offer that the seat cannot pay for risks nothing.
        fair = [swap for swap in theirs if priced(swap, centre) >= 0]
        risked = {direction(swap) for swap in fair if min(plus(self.holdings, swap)) >= 0}
        return len(risked) >= _FAIR_OFFERS and not go_in_a_circle(fair, centre)

    def accepts(self, swap: Swap) -> bool:
        gain, skill = self.gain(swap), self.skill
        if not self.is_contest:
            patience = min(1, self.offers_left / 3)
            return gain > max(0, skill.firmness * patience * self.rival_gain(swap))
        if not skill.fear:
            return gain > 0 and self._keeps_ahead(swap, skill.accepting)
        caution = SURE if self._is_on_guard() else skill.accepting
        is_prudent = self._keeps_ahead(swap, caution) and self._danger(swap) <= _MOST_DANGER_ACCEPTED
        return is_prudent and gain > self.rival_gain(swap)

    def can_hold_out(self) -> bool:
        """Whether there is time to try for more than a trade that it would accept. A wary bot never passes up a win."""
        return self.offers_left > 2 and not (self.is_contest and self.skill.fear)

    def _keeps_ahead(self, swap: Swap, caution: float) -> bool:
        """Or brings it closer, if it is behind."""
        lead = self.lead(plus(self.net, swap), caution)
        return lead > 0 or lead > self.lead(self.net, caution)

    def prospect(self, swap: Swap) -> tuple[float, float, float]:
        """The chance that an offer is accepted; and if it is, the mean and variance of the rival's gain."""
        liked, rival_gain, variance = self.belief.values.if_offered(swap, self.belief.demand(swap))
        return liked * self.belief.can_pay(swap), rival_gain, variance

    def merit(self, swap: Swap, caution: float) -> float:
        """How good an offer is. It is not worth making unless this is positive."""
        gain = self.gain(swap)
        if gain <= 0 or (self.is_contest and not self._keeps_ahead(swap, caution)):
            return 0
        chance, rival_gain, variance = self.prospect(swap)
        if not self.is_contest:
            return chance * gain
        margin = max(gain - rival_gain, self.lead(swap, SURE))
        if self.lead(plus(self.net, swap), SURE) > 0:
            return chance * (1 - self._chance_now + _POINT * margin)
        after = self._chance_ahead(self.belief.values, self.net, margin, variance)
        fear = self.skill.fear and self.skill.fear * self._danger(swap) * self.belief.can_pay(swap)
        return chance * (after - self._chance_now + _POINT * margin) - fear

    def _danger(self, swap: Swap) -> float:
        """What it would take from the seat's chance of being ahead of a wary rival. A draw is not given up lightly."""
        feared, net = self.belief.feared, plus(self.net, swap)
        if self.lead(net, SURE) > 0:
            return 0
        before = self._chance_ahead(feared, self.net) if any(self.net) else 1
        return max(0, before - self._chance_ahead(feared, net))

    def _chance_ahead(self, rival: Values, net: Swap, margin: float = 0, variance: float = 0) -> float:
        lead = self.gain(net) + priced(net, rival.mean) + margin
        return below(lead / sqrt(rival.variance(net) + variance + 0.1))
