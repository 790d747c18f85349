"""How the expert bids: a mixed rule that is bold on some items and bids small on the others.

Each item draws a rank, and so a chance of winning to aim for. When values are alike and all bids share one budget, the
share of its value to bid for that chance is chance / (chance + cost), where the cost of tying up a coin is whatever
makes the bids fit the budget. A `Style` bends that curve for one kind of table.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from math import exp, log
from random import Random
from statistics import fmean

from games.rules.auction.expert.styles import Style, style_for
from games.rules.auction.rules import BASES, Lot, View
from games.rules.cast import Level


@dataclass(frozen=True, slots=True)
class Weakness:
    # How far it misjudges each item's worth, either way.
    error: float
    # How far it falls short on all of them, at most.
    timidity: float
    # The chance that it overlooks an item, unless it has bargained for it.
    oversight: float


_WEAKNESSES = {Level.MEDIUM: Weakness(0.08, 0.06, 0.04), Level.EASY: Weakness(0.2, 0.25, 0.2)}
# How much less it bids on an item that every rival has promised to leave it. Promises are not always kept.
_TRUST = 0.3
# Above this, a value is more likely a high draw than a high base, so rivals' values are likely lower.
_HIGH_VALUE = BASES[-1] * 0.8
_HIGHEST_VALUE = BASES[-1] * 1.2


def values_of(view: View) -> list[int]:
    return [lot.my_value or 0 for lot in view.lots]


def bids_its_values(view: View) -> bool:
    """Where no other bid can do better, whatever the rivals bid."""
    return view.second_price and view.goal == "score" and sum(values_of(view)) <= view.capital


def choose_bids(
    view: View,
    level: Level,
    rng: Random,
    given_up: Collection[int],
    promised: Mapping[int, int],
    style: Style | None = None,
) -> list[int]:
    """An amount for each item; 0 is no bid.

    `promised` counts the rivals who will leave it each item. A `style` is tried in place of the table's own.
    """
    if level == Level.EXPERT and bids_its_values(view):
        return values_of(view)
    lots = [lot for lot in view.lots if lot.item not in given_up]
    wanted = _expert_bids(view, lots, promised, style or style_for(view), rng)
    if weakness := _WEAKNESSES.get(level):
        wanted = _weakened(wanted, [lot.item in promised for lot in lots], weakness, rng)
    # Paying its whole value would gain nothing.
    wanted = [min(bid, (lot.my_value or 0) - (not view.second_price)) for lot, bid in zip(lots, wanted, strict=True)]
    amounts = dict(zip((lot.item for lot in lots), _in_coins(wanted, view.capital), strict=True))
    return [amounts.get(lot.item, 0) for lot in view.lots]


def _expert_bids(view: View, lots: list[Lot], promised: Mapping[int, int], style: Style, rng: Random) -> list[float]:
    if view.goal == "win" and not view.second_price:
        if len(view.lots) == 1:
            # Any profit at all wins the match.
            return [float(min(view.capital, value)) for value in values_of(view)][: len(lots)]
        if not view.losers_pay:
            spread = 1 - 1 / len(view.lots)
            style = replace(style, top=1 - (1 - style.top) * spread, jitter=style.jitter * spread)
    ranked = sorted(lots, key=lambda lot: (lot.item in promised, _priority(view, lot, style) + rng.gauss()))
    ranks = {lot.item: rank for rank, lot in enumerate(ranked)}
    contested = (len(lots) + 1) * rng.random() ** style.focus
    curves = []
    for lot in lots:
        worth, luck = _worth(view, lot, style, promised.get(lot.item, 0)), rng.random()
        chance = max(1e-9, ((ranks[lot.item] + rng.random()) / len(lots)) ** style.steep)
        low, high = worth * style.floor * luck, worth * style.top * (1 - style.jitter * luck)
        curves.append((low, high if len(lots) - ranks[lot.item] <= contested else low, chance))
    return _within(view.capital, curves, style)


def _best_rival_value(view: View, lot: Lot) -> int:
    return max(value for seat, value in enumerate(lot.values) if seat != view.seat)


def _priority(view: View, lot: Lot, style: Style) -> float:
    value = lot.my_value or 1
    advantage = log(value / _best_rival_value(view, lot)) if lot.values else 0
    return style.tilt * log(value) + style.edge * advantage


def _worth(view: View, lot: Lot, style: Style, promises: int) -> float:
    """What its bid is a share of."""
    value = float(lot.my_value or 0)
    if view.second_price:
        return value
    if lot.values:
        value = min(value, _best_rival_value(view, lot) * style.margin + 2)
    elif view.part is None and max(values_of(view)) <= _HIGHEST_VALUE:
        value -= style.taper * max(0, value - _HIGH_VALUE)
    value *= exp(style.slope * log((lot.my_value or 1) / fmean(values_of(view))))
    return value * (1 - _TRUST * min(1, promises / (view.seats - 1)) ** 2)


def _within(capital: int, curves: list[tuple[float, float, float]], style: Style) -> list[float]:
    """From each item's lowest bid, highest bid and chance. Thrift is cost / (1 + cost), found by halving."""

    def bids_at(thrift: float) -> list[float]:
        reach = 1 - thrift + style.nerve * thrift
        return [low + (high - low) * reach * chance / (chance * (1 - thrift) + thrift) for low, high, chance in curves]

    loose, strict = style.thrift, 1.0
    if sum(bids_at(loose)) <= capital:
        return bids_at(loose)
    for _ in range(30):
        middle = (loose + strict) / 2
        loose, strict = (middle, strict) if sum(bids_at(middle)) > capital else (loose, middle)
    return bids_at(strict)


def _weakened(bids: list[float], bargained_for: list[bool], weakness: Weakness, rng: Random) -> list[float]:
    nerve = 1 - weakness.timidity * rng.random()
    misjudged = (bid * nerve * (1 + weakness.error * rng.uniform(-1, 1)) for bid in bids)
    pairs = zip(misjudged, bargained_for, strict=True)
    return [0 if rng.random() < weakness.oversight and not is_in_mind else bid for bid, is_in_mind in pairs]


def _in_coins(wanted: list[float], capital: int) -> list[int]:
    """Rounded down. A bid that this would wipe out gets one coin, while coins last."""
    scale = min(1.0, capital / max(1.0, sum(wanted)))
    amounts = [int(bid * scale) for bid in wanted]
    lost = [place for place, bid in enumerate(wanted) if not amounts[place] and bid > 0.01]
    for place in sorted(lost, key=lambda place: -wanted[place])[: capital - sum(amounts)]:
        amounts[place] = 1
    return amounts
