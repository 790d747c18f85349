"""Finds the offers that are worth weighing."""

from collections.abc import Iterator, Sequence

from games.rules.negotiation.expert.swaps import KINDS, Prices, Swap
from games.rules.negotiation.expert.trader import Trader

# By resource, how many units to ask for.
Ask = dict[int, int]
_PAIRS_TRIED = 6


def candidates(trader: Trader) -> list[Swap]:
    """Swaps of one resource for another and of bundles, at several sizes and prices, less those just turned down."""
    tariffs = _tariffs(trader)
    found = {
        swap: None
        for ask, purse in _shapes(trader)
        for buying, selling in tariffs
        for swap in _paid(ask, purse, trader.holdings, buying, selling)
    }
    refused = {each.swap for each in trader.seen if each.is_mine and each.was_taken is False}
    return [swap for swap in found if swap not in refused]


def _tariffs(trader: Trader) -> list[tuple[Prices, Prices]]:
    """Prices at which to buy and to sell."""
    own, rival = trader.values, trader.belief.values
    if not trader.is_contest:
        blends = [[own[k] + weight * rival.mean[k] for k in KINDS] for weight in (0.4, 1, 3)]
        return [(blend, blend) for blend in blends]
    caution = trader.caution()
    return [
        (
            [own[k] + rival.centre[k] - each * rival.spread[k] for k in KINDS],
            [own[k] + rival.centre[k] + each * rival.spread[k] for k in KINDS],
        )
        for each in dict.fromkeys((caution, (caution + 1) / 2, 1))
    ]


def _shapes(trader: Trader) -> Iterator[tuple[Ask, Sequence[int]]]:
    """What to ask for, and the resources to pay with, in order."""
    stocks, reach = trader.belief.stocks, trader.skill.reach
    keenness = [own / theirs for own, theirs in zip(trader.values, trader.belief.values.mean, strict=True)]
    sizes = [[min(reach, stock.amount(chance)) for chance in (1, 0.75, 0.45)] for stock in stocks]
    wanted = sorted((k for k in KINDS if sizes[k][-1]), key=lambda k: -keenness[k])
    spare = sorted((k for k in KINDS if trader.holdings[k]), key=lambda k: keenness[k])
    pairs = [(get, give) for get in wanted for give in spare if get != give]
    for get, give in sorted(pairs, key=lambda pair: keenness[pair[1]] / keenness[pair[0]])[:_PAIRS_TRIED]:
        purse = [give, *(k for k in spare if k not in (get, give))][:2]
        affordable = trader.holdings[give] * trader.values[give] // trader.values[get]
        for size in dict.fromkeys(min(size, max(1, affordable)) for size in (sizes[get][0] - 1, *sizes[get])):
            yield {get: size}, purse
    for count in (1, 2, 3):
        purse = [k for k in spare if k not in wanted[:count]][:3]
        for size in range(3):
            yield {k: sizes[k][size] for k in wanted[:count]}, purse


def _paid(ask: Ask, purse: Sequence[int], holdings: Swap, buying: Prices, selling: Prices) -> Iterator[Swap]:
    """Pays just under what the ask is worth: from the first resource alone, then topped up from the next."""
    swap = [max(0, ask.get(k, 0)) for k in KINDS]
    budget = sum([swap[k] * buying[k] for k in ask]) - 0.01
    for kind in purse:
        quantity = min(holdings[kind], int(budget // selling[kind]))
        if quantity > 0:
            swap[kind] = -quantity
            budget -= quantity * selling[kind]
            yield tuple(swap)
