"""Sets a seat's verdicts and offers beside the expert's."""

from collections.abc import Sequence

from games.rules.cast import Level
from games.rules.negotiation.expert.moments import moments
from games.rules.negotiation.expert.swaps import NOTHING, Swap, swap_of
from games.rules.negotiation.expert.trader import Trader
from games.rules.negotiation.rules import Exchange, Move, Offer, View, shortfall
from games.rules.negotiation.terms import describe
from games.rules.review import Comparison, Decision, Review

_WORTH = {
    "win": "what it gains you less what it seemed to gain your rival",
    "score": "what it gains you",
}
_METHOD = (
    "A trade is worth {worth}, and an offer that times its chance of being accepted, both judged from what you knew. "
    "Your loss is how much more the expert's choice was worth, and a gain that you keep missing is counted once."
)
_COUNTED_BEFORE = " Some or all of that was counted on an earlier turn."


class _Account:
    """Keeps a gain that stays on the table from being charged on every turn."""

    def __init__(self) -> None:
        self._missed = 0.0

    def charge(self, played: float, advised: float) -> tuple[float, str]:
        """The loss between two worths, and a remark if it is less than their difference."""
        if played >= advised:
            return 0, ""
        harm, missed = min(0, advised) - min(0, played), max(0, advised) - max(0, played)
        new = max(0, missed - self._missed)
        self._missed += new
        return round(harm + new, 1), _COUNTED_BEFORE if missed - new >= 0.5 else ""

    def collect(self, worth: float) -> None:
        self._missed = max(0, self._missed - max(0, worth))


def review(decisions: Sequence[Decision[View, Move]], last: View) -> Review:
    account, comparisons = _Account(), []
    for place, decision in enumerate(decisions):
        view, move, advice = decision.view, decision.move, decision.advice()
        trader = Trader(view, decision.events, Level.EXPERT)
        if view.trades and view.trades[-1].turn == view.turn - 1:
            sold = view.trades[-1].offer
            account.collect(_worth(trader, swap_of(sold.give, sold.get)))
        if view.offer:
            comparisons.append(_verdicts(place, decision, view.offer, trader, account))
        if trader.offers_left and (move.offer or advice.offer):
            comparisons.append(_offers(place, move.offer, advice.offer, trader, account))
    return Review(comparisons, moments(decisions, comparisons, last), _METHOD.format(worth=_WORTH[last.goal]))


def _worth(trader: Trader, swap: Swap) -> float:
    return trader.gain(swap) - (trader.rival_gain(swap) if trader.is_contest else 0)


def _verdicts(
    place: int, decision: Decision[View, Move], offer: Exchange, trader: Trader, account: _Account
) -> Comparison:
    swap = swap_of(offer.give, offer.get)
    took, would_take = decision.move.verdict == "accept", decision.advice().verdict == "accept"
    worth = _worth(trader, swap)
    loss, remark = account.charge(worth * took, worth * would_take)
    if took:
        account.collect(worth)
    comment = f"It was worth {offer.worth:+} to you"
    comment += (
        f", and seemed worth about {round(trader.rival_gain(swap)):+} to your rival." if trader.is_contest else "."
    )
    if name := shortfall(offer.give, decision.view.holdings):
        comment = f"You held too little {name} to accept."
    subject = f"Offered {describe(offer.get)} for your {describe(offer.give)}"
    played, advised = ("Accept" if each else "Deny" for each in (took, would_take))
    return Comparison(place, subject, played, advised, loss, comment + remark)


def _offers(place: int, played: Offer | None, advised: Offer | None, trader: Trader, account: _Account) -> Comparison:
    (own, of_own), (best, of_best) = _prospect(trader, played, "Yours"), _prospect(trader, advised, "The expert's")
    loss, remark = account.charge(own, best)
    comment = of_own if played == advised else f"{of_own} {of_best}".strip()
    return Comparison(place, "Your offer", _terms(played), _terms(advised), loss, comment + remark)


def _prospect(trader: Trader, offer: Offer | None, whose: str) -> tuple[float, str]:
    """An offer's worth, and the same in words."""
    swap = swap_of(offer.give, offer.get) if offer else NOTHING
    if swap == NOTHING:
        return 0, ""
    belief, gain = trader.belief, trader.gain(swap)
    liked, rival_gain, _ = belief.values.if_offered(swap, belief.demand(swap))
    chance = liked * belief.can_pay(swap)
    odds = f"about a {5 * round(20 * min(chance, 0.95))}% chance" if chance >= 0.025 else "hardly a chance"
    theirs = f" and about {round(rival_gain):+} to your rival" if trader.is_contest and chance >= 0.025 else ""
    words = f"{whose} was worth {round(gain):+} to you{theirs} if accepted, with {odds} of that."
    return chance * (gain - rival_gain * trader.is_contest), words


def _terms(offer: Offer | None) -> str:
    return f"{describe(offer.give)} for {describe(offer.get)}" if offer else "No offer"
