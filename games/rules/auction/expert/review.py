"""One seat's bids beside the expert's, priced against the bids that the rivals made."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from games.rules.auction.expert.talk.splits import Ledger
from games.rules.auction.rules import Move, Sale, View
from games.rules.core import Decision
from games.rules.review import Comparison, Moment, Review

METHOD = (
    "Each figure is the profit that the expert's bid would have made against the bids that your rivals really made, "
    "minus your own. The expert varies its bids on purpose, so luck counts."
)
# A third moment is left out if no more than this share of the first one's stake hung on it.
_SLIGHT = 0.2


@dataclass(frozen=True, slots=True)
class Result:
    """How one item went for the seat."""

    view: View
    sale: Sale
    bid: int
    advised: int

    @property
    def value(self) -> int:
        return self.view.lots[self.sale.item].my_value or 0

    @property
    def rival_bid(self) -> int:
        return max(bid for seat, bid in enumerate(self.sale.bids) if seat != self.view.seat)

    @property
    def loss(self) -> int:
        return self.profit(self.advised) - self.profit(self.bid)

    @property
    def lead_of_buyer(self) -> int:
        """Where a rival bought it and came first in a contest, how far ahead of the seat that rival finished."""
        worths = [account.net_worth for account in self.view.accounts]
        buyer, seat = self.sale.buyer, self.view.seat
        if self.view.goal != "win" or buyer is None or seat is None or worths[buyer] < max(worths):
            return 0
        return worths[buyer] - worths[seat]

    def profit(self, bid: int) -> int:
        if bid > self.rival_bid:
            return self.value - (self.rival_bid if self.view.second_price else bid)
        return -bid if self.view.losers_pay else 0


def review(decisions: Sequence[Decision[View, Move]], last_view: View) -> Review:
    if not decisions or decisions[-1].view.phase != "bidding":
        return Review((), (), METHOD)
    place, decision = len(decisions) - 1, decisions[-1]
    played, advised = dict(decision.move.bids), dict(decision.advice().bids)
    results = [Result(last_view, sale, played.get(sale.item, 0), advised.get(sale.item, 0)) for sale in last_view.sales]
    comparisons = [
        Comparison(
            place,
            last_view.lots[item].name,
            _bid(played.get(item, 0)),
            _bid(advised.get(item, 0)),
            results[item].loss if results else None,
            _what_happened(results[item]) if results else "The match ended before the bids were opened.",
        )
        for item in (range(len(results)) if results else sorted({*played, *advised}))
    ]
    moments = _moments(results, Ledger(decision.view, decision.events)) if results else []
    return Review(comparisons, [Moment(place, text) for text in moments], METHOD)


def _bid(amount: int) -> str:
    return f"Bid {amount:,}" if amount else "No bid"


def _coins(amount: int) -> str:
    return "1 coin" if amount == 1 else f"{amount:,} coins"


def _what_happened(result: Result) -> str:
    sale, bid, rival = result.sale, result.bid, result.rival_bid
    name, worth = f"the {sale.name}", f"worth {result.value:,} to you"
    if bid > rival:
        return _purchase(result)
    charged = f" The bid still cost you {_coins(bid)}." if bid and result.view.losers_pay else ""
    if not rival:
        return f"Nobody bid on {name}, {worth}. One coin would have bought it."
    if not bid:
        return f"You did not bid on {name}, {worth}. The highest bid was {rival:,}."
    if bid == rival:
        return f"You tied at {bid:,} for {name}, {worth}, so nobody got it.{charged}"
    return f"You were outbid by {_coins(rival - bid)} on {name}, {worth}: {rival:,} against your {bid:,}.{charged}"


def _purchase(result: Result) -> str:
    sale, profit = result.sale, result.profit(result.bid)
    bought = f"You bought the {sale.name} for {_coins(sale.price)}"
    if profit < 0:
        return f"{bought}, {-profit:,} more than it was worth to you."
    excess = sale.price - result.rival_bid - 1
    others = f"the next bid was {result.rival_bid:,}" if result.rival_bid else "nobody else bid"
    needless = f" You paid {excess:,} more than you needed to: {others}." if excess > 0 else ""
    return f"{bought}, a profit of {profit:,}.{needless}"


def _moments(results: list[Result], ledger: Ledger) -> list[str]:
    """At most one for each item, by the coins that hung on it."""
    broken = dict(_broken_promises(results, ledger))
    promises = dict(_kept_promises(results, ledger)) | broken
    stakes = {result.sale.item: _stake(result, is_promise=result.sale.item in broken) for result in results}
    heaviest = sorted(stakes, key=lambda item: -stakes[item])[:3]
    moments = []
    for place, item in enumerate(heaviest):
        if place < 2 or stakes[item] > stakes[heaviest[0]] * _SLIGHT:
            result = results[item]
            effect = _effect(result, [results[earlier] for earlier in heaviest[:place]])
            parts = (promises.get(item), _what_happened(result), effect, _expert_instead(result))
            moments.append(" ".join(filter(None, parts)))
    return moments


def _stake(result: Result, *, is_promise: bool) -> float:
    profit = result.profit(result.bid)
    # With hindsight, the best bid is one coin over the rivals', or none. That counts little if neither tried for it.
    missed: float = max(0, result.profit(result.rival_bid + 1)) - profit
    missed *= 1 if result.bid or result.profit(result.advised) > 0 else _SLIGHT
    conceded = result.sale.profit if result.lead_of_buyer else 0
    # A broken promise is news even where little hung on it.
    return max(abs(result.loss), abs(profit), missed, conceded) + (result.value / 4 if is_promise else 0)


def _effect(result: Result, told: list[Result]) -> str:
    """What the item did to the match, where that can be told from the results."""
    sale, view = result.sale, result.view
    if result.lead_of_buyer and sale.profit > 0:
        is_told = any(each.sale.buyer == sale.buyer and each.sale.profit > 0 for each in told)
        lead = "" if is_told else f", and finished {result.lead_of_buyer:,} ahead of you"
        return f"Player {sale.buyer} made {sale.profit:,} on it{lead}."
    runner_up, winner = sorted(view.accounts, key=lambda account: account.net_worth)[-2:]
    margin = winner.net_worth - runner_up.net_worth
    if view.goal == "win" and sale.buyer == view.seat == winner.seat and 0 < margin < sale.profit:
        return f"That profit was more than your winning margin of {margin:,}."
    return ""


def _expert_instead(result: Result) -> str:
    if not result.loss:
        return ""
    choice = f"The expert's bid of {result.advised:,}" if result.advised else "Staying out, as the expert did,"
    return f"{choice} would have left you {_coins(abs(result.loss))} {'better' if result.loss > 0 else 'worse'} off."


def _broken_promises(results: list[Result], ledger: Ledger) -> Iterator[tuple[int, str]]:
    for deal in ledger.own_deals():
        partner = deal.other(ledger.seat)
        assert partner is not None
        for item in sorted(deal.left_by(ledger.seat)):
            if results[item].bid:
                yield item, f"You agreed to leave the {results[item].sale.name} to Player {partner}, but bid on it."
        for item in sorted(deal.share_of(ledger.seat)):
            sale = results[item].sale
            if bid := sale.bids[partner]:
                yield item, f"Player {partner} agreed to leave you the {sale.name}, but bid {bid:,} on it."


def _kept_promises(results: list[Result], ledger: Ledger) -> Iterator[tuple[int, str]]:
    for deal in ledger.own_deals():
        for item in deal.left_by(ledger.seat):
            if not results[item].bid:
                yield item, f"You kept your word to Player {deal.other(ledger.seat)}."
