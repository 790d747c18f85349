"""One seat's bids beside the expert's, priced against the bids that the rivals made."""

from collections.abc import Sequence

from games.rules.auction.rules import Move, View
from games.rules.review import Comparison, Decision, Moment, Review

METHOD = (
    "Each loss is the profit that the expert's bid would have made against the bids that your rivals really made, "
    "minus your own. The expert knew only what you knew, so luck counts. A loss below zero means you did better."
)


def review(decisions: Sequence[Decision[View, Move]], last_view: View) -> Review:
    if not decisions or decisions[-1].view.phase != "bidding":
        return Review((), (), METHOD)
    place, decision = len(decisions) - 1, decisions[-1]
    played, advised = dict(decision.move.bids), dict(decision.advice().bids)
    comparisons = []
    for item in sorted({*played, *advised}):
        mine, theirs = played.get(item, 0), advised.get(item, 0)
        loss = _profit(last_view, item, theirs) - _profit(last_view, item, mine) if last_view.sales else None
        comparisons.append(Comparison(place, last_view.lots[item].name, _bid(mine), _bid(theirs), loss))
    worst = sorted((each for each in comparisons if each.loss and each.loss > 0), key=lambda each: -(each.loss or 0))
    moments = [Moment(place, f"The expert would have made {each.loss:,} more on the {each.subject}.") for each in worst]
    return Review(comparisons, moments[:3], METHOD)


def _profit(view: View, item: int, bid: int) -> int:
    rival = max(amount for seat, amount in enumerate(view.sales[item].bids) if seat != view.seat)
    if bid > rival:
        return (view.lots[item].my_value or 0) - (rival if view.second_price else bid)
    return -bid if view.losers_pay else 0


def _bid(amount: int) -> str:
    return f"Bid {amount:,}" if amount else "No bid"
