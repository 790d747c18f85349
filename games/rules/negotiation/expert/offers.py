"""Finds the offers that are worth weighing."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from math import ceil
from operator import ge

from games.rules.negotiation.expert.swaps import Prices, Swap
from games.rules.negotiation.expert.talk.hearing import Heard
from games.rules.negotiation.expert.talk.phrases import Wish
from games.rules.negotiation.expert.trader import SURE, Trader

# By resource, how many units to ask for.
Ask = dict[int, int]
# The resource to get, and the one to give.
Pair = tuple[int, int]
_PAIRS_TRIED = 6
_NEXT_TO_NOTHING = 0.05


def candidates(trader: Trader, heard: Heard) -> list[Swap]:
    """Single swaps and bundles, at several sizes and prices, less any that is no better than one turned down."""
    tariffs = _tariffs(trader)
    found = {
        swap: None
        for ask, purse in _shapes(trader, heard)
        for buying, selling in tariffs
        for swap in _paid(ask, purse, trader.holdings, buying, selling)
    }
    refused = {each.swap for each in trader.seen if each.is_mine and each.was_taken is False}
    since_trading = takewhile(lambda each: not each.was_taken, reversed(trader.seen))
    standing = {each.swap for each in since_trading} & refused
    return [swap for swap in found if swap not in refused and not any(_is_stingier(swap, old) for old in standing)]


def _is_stingier(swap: Swap, other: Swap) -> bool:
    return all(map(ge, swap, other))


def _priceable(values: Prices) -> Prices:
    """A scenario's good may be worth nothing, and prices are divided by."""
    return [value or _NEXT_TO_NOTHING for value in values]


def _tariffs(trader: Trader) -> list[tuple[Prices, Prices]]:
    """Prices at which to buy and to sell."""
    own, rival, kinds = _priceable(trader.values), trader.belief.values, range(len(trader.goods))
    if not trader.is_contest:
        blends = [[own[k] + weight * rival.mean[k] for k in kinds] for weight in (0.15, 0.4, 1, 3, 8)]
        return [(blend, blend) for blend in blends]
    caution = trader.caution_in_offering()
    return [
        (
            [own[k] + rival.centre[k] - each * rival.spread[k] for k in kinds],
            [own[k] + rival.centre[k] + each * rival.spread[k] for k in kinds],
        )
        for each in dict.fromkeys((caution, (caution + SURE) / 2, SURE))
    ]


def _shapes(trader: Trader, heard: Heard) -> Iterator[tuple[Ask, Sequence[int]]]:
    """What to ask for, and the resources to pay with, in order."""
    stocks, reach = trader.belief.stocks, trader.skill.reach
    values, kinds = _priceable(trader.values), range(len(trader.goods))
    keenness = [own / theirs for own, theirs in zip(values, _priceable(trader.belief.values.mean), strict=True)]
    sizes = [[min(reach, stock.amount(chance)) for chance in (1, 0.75, 0.45)] for stock in stocks]
    wanted = sorted((k for k in kinds if sizes[k][-1]), key=lambda k: -keenness[k])
    spare = sorted((k for k in kinds if trader.holdings[k]), key=lambda k: keenness[k])
    pairs = [(get, give) for get in wanted for give in spare if get != give]
    pairs.sort(key=lambda pair: keenness[pair[1]] / keenness[pair[0]])
    wished = _wished_for(trader.goods, pairs, heard)
    for get, give in wished:
        yield from (({get: size}, [give]) for size in _sizes_named(trader, heard, get, give))
    for get, give in dict.fromkeys([*pairs[:_PAIRS_TRIED], *wished]):
        purse = [give, *(k for k in spare if k not in (get, give))][:2]
        affordable = int(trader.holdings[give] * values[give] // values[get])
        for size in dict.fromkeys(min(size, max(1, affordable)) for size in (sizes[get][0] - 1, *sizes[get])):
            yield {get: size}, purse
    for count in (1, 2, 3):
        purse = [k for k in spare if k not in wanted[:count]][:3]
        for size in range(3):
            yield {k: sizes[k][size] for k in wanted[:count]}, purse


def _wished_for(goods: Sequence[str], pairs: Sequence[Pair], heard: Heard) -> list[Pair]:
    """The first few of those that meet most of the rival's wishes."""
    wishes = [heard.wishes.get(name) for name in goods]

    def fit(pair: Pair) -> int:
        get, give = wishes[pair[0]], wishes[pair[1]]
        return (get is Wish.SPARES) + (give is Wish.WANTS) - (get is Wish.KEEPS) - (give is Wish.SHUNS)

    return sorted(pairs, key=fit, reverse=True)[:3] if heard.wishes else []


def _sizes_named(trader: Trader, heard: Heard, get: int, give: int) -> Iterator[int]:
    """What to ask for, so that the offer may hold an amount that the rival named."""
    if offered := heard.amounts.get(trader.goods[get]):
        yield offered
    if asked := heard.amounts.get(trader.goods[give]):
        yield from (ceil(asked * selling[give] / buying[get] + 0.01) for buying, selling in _tariffs(trader))


def _paid(ask: Ask, purse: Sequence[int], holdings: Swap, buying: Prices, selling: Prices) -> Iterator[Swap]:
    """Pays just under what the ask is worth: from the first resource alone, then topped up from the next."""
    swap = [max(0, ask.get(k, 0)) for k in range(len(holdings))]
    budget = sum([swap[k] * buying[k] for k in ask]) - 0.01
    for kind in purse:
        quantity = min(holdings[kind], int(budget // selling[kind]))
        if quantity > 0:
            swap[kind] = -quantity
            budget -= quantity * selling[kind]
            yield tuple(swap)
