"""Sets a seat's verdicts and offers beside the expert's."""

from collections.abc import Iterator, Sequence

from games.rules.cast import Level
from games.rules.core import Decision, Event
from games.rules.negotiation.expert.moments import moments
from games.rules.negotiation.expert.swaps import Swap, swap_of
from games.rules.negotiation.expert.trader import Trader
from games.rules.negotiation.rules import Exchange, Move, Offer, View, describe, shortfall
from games.rules.review import Comparison, Review

_WORTH = {
    "win": "what it gains you less what it seemed to gain your rival",
    "score": "what it gains you",
}
_METHOD = (
    "A trade is worth {worth}. An offer is worth that, times its chance of being accepted. Your loss is how much more "
    "the expert's choice was worth, and a gain that you keep missing is counted once. These figures go by what you "
    "knew then, so they can differ from how things turned out."
)
_COUNTED_BEFORE = " What you missed on earlier turns is not counted again."
_MADE_UP = " The trade that you accepted is set against the difference."
_CAUTIONS = {
    "win": " The expert would not risk it: your rival's values could be such that it leaves you behind.",
    "score": " The expert would have held out for more.",
}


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
    account = _Account()
    comparisons = [each for place, decision in enumerate(decisions) for each in _turn(place, decision, account)]
    return Review(comparisons, moments(decisions, comparisons, last), _METHOD.format(worth=_WORTH[last.goal]))


def _turn(place: int, decision: Decision[View, Move], account: _Account) -> Iterator[Comparison]:
    view, move, advice = decision.view, decision.move, decision.advice()
    trader, in_hand = Trader(view, decision.events, Level.EXPERT), 0.0
    experts = trader
    if view.trades and view.trades[-1].turn == view.turn - 1:
        sold = view.trades[-1].offer
        account.collect(_worth(trader, swap_of(trader.goods, sold.give, sold.get)))
    if view.offer:
        yield _verdicts(place, decision, view.offer, trader, account)
        swap = swap_of(trader.goods, view.offer.give, view.offer.get)
        # Each offer is weighed after its own verdict.
        if (move.verdict == "accept") != (advice.verdict == "accept"):
            experts = Trader(view, decision.events, Level.EXPERT)
            in_hand = max(0, _worth(trader, swap)) * (move.verdict == "accept")
        if "accept" in (move.verdict, advice.verdict):
            (trader if move.verdict == "accept" else experts).take(swap)
    if trader.offers_left and (move.offer or advice.offer):
        own, of_own = _prospect(trader, move.offer, "Yours")
        best, of_best = _prospect(experts, advice.offer, "The expert's")
        offset = min(in_hand, max(0, best - own))
        loss, remark = account.charge(own, best - offset)
        comment = of_own if move.offer == advice.offer else f"{of_own} {of_best}".strip()
        remark += _MADE_UP if offset >= 0.5 else ""
        subject = f"Turn {view.turn}: your offer"
        yield Comparison(place, subject, _terms(move.offer), _terms(advice.offer), loss, comment + remark)


def _worth(trader: Trader, swap: Swap) -> float:
    return trader.gain(swap) - (trader.rival_gain(swap) if trader.is_contest else 0)


def _verdicts(
    place: int, decision: Decision[View, Move], offer: Exchange, trader: Trader, account: _Account
) -> Comparison:
    swap = swap_of(trader.goods, offer.give, offer.get)
    took, would_take = decision.move.verdict == "accept", decision.advice().verdict == "accept"
    worth = _worth(trader, swap)
    loss, remark = account.charge(worth * took, worth * would_take)
    if took:
        account.collect(worth)
    comment = f"It was worth {offer.worth:+} to you"
    comment += (
        f", and from what you knew then, about {round(trader.rival_gain(swap)):+} to your rival."
        if trader.is_contest
        else "."
    )
    if took and not would_take and worth > 0:
        comment += _CAUTIONS[decision.view.goal]
    if name := shortfall(offer.give, decision.view.holdings):
        comment = f"You held too little {name} to accept."
    subject = f"Turn {decision.view.turn}: offered {describe(offer.get)} for your {describe(offer.give)}"
    played, advised = ("Accept" if each else "Deny" for each in (took, would_take))
    return Comparison(place, subject, played, advised, loss, comment + remark)


def _prospect(trader: Trader, offer: Offer | None, whose: str) -> tuple[float, str]:
    """An offer's worth, and the same in words."""
    swap = swap_of(trader.goods, offer.give, offer.get) if offer else ()
    if not any(swap):
        return 0, "" if offer is None else f"{whose} would have changed nothing."
    gain = trader.gain(swap)
    chance, rival_gain, _ = trader.prospect(swap)
    if chance < 0.025:
        words = f"{whose} was worth {round(gain):+} to you, but had hardly a chance."
    else:
        theirs = f" and about {round(rival_gain):+} to your rival" if trader.is_contest else ""
        percent = 5 * round(20 * min(chance, 0.95))
        words = f"{whose} was worth {round(gain):+} to you{theirs}, and looked about {percent}% likely to be accepted."
    return chance * (gain - rival_gain * trader.is_contest), words


def _terms(offer: Offer | None) -> str:
    return f"{describe(offer.give)} for {describe(offer.get)}" if offer else "No offer"


def appraise(view: View, events: Sequence[Event], move: Move) -> str:
    trader, said = Trader(view, events, Level.EXPERT), []
    if offer := view.offer:
        swap = swap_of(view.goods, offer.give, offer.get)
        if name := shortfall(offer.give, view.holdings):
            said.append(f"You hold too little {name} to accept their offer.")
        else:
            verdict = "is worth taking" if trader.accepts(swap) else "is not worth taking yet"
            verdict = verdict if (offer.worth or 0) > 0 else "would gain you nothing"
            said.append(f"Their offer is worth {offer.worth:+} to you, and {verdict}.")
            if move.verdict == "accept":
                trader.take(swap)
    if not trader.offers_left:
        said.append("No turn is left for a new offer.")
    elif move.offer:
        swap = swap_of(view.goods, move.offer.give, move.offer.get)
        chance = 5 * round(20 * min(trader.prospect(swap)[0], 0.95))
        odds = f"looks about {chance}% likely to be accepted" if chance else "has hardly a chance"
        said.append(f"Giving {_terms(move.offer)} is worth {round(trader.gain(swap)):+} to you, and {odds}.")
    else:
        said.append("With no offer of yours on the table, only the other player can open the next trade.")
    return " ".join(said)
